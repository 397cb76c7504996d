import { ConflictException, Get, Param, Query, UseGuards, UseInterceptors } from '@nestjs/common';
import { Rescue } from 'nestjs-rescue';

const named = (name, Base = Error) => ({ [name]: class extends Base {} })[name];
export const Missing = named('Missing');
export const errors = Object.fromEntries(
  [
    Missing,
    named('VeryMissing', Missing as never),
    ...[
      'Locked',
      'ByName',
      'ByFunction',
      'Returned',
      'Thrown',
      'Declined',
      'Redirected',
      'Back',
      'Direct',
      'Scalar',
      'Broken',
      'Both',
      'Reasoned',
    ].map((name) => named(name)),
  ].map((type) => [type.name, type]),
);
export const miss = () => {
  throw new Missing();
};

export abstract class Base {
  @Rescue(Missing, { status: 404 }) missing(error) {
    return { by: this.constructor.name, error: error.constructor.name };
  }
  @Get('guard') @UseGuards({ canActivate: miss }) guard() {}
  @Get('pipe') pipe(@Query('a', { transform: miss }) _a) {}
  @Get('interceptor') @UseInterceptors({ intercept: miss }) interceptor() {}
  @Get('cause') cause() {
    throw new Error('outer', { cause: new Error('middle', { cause: new Missing() }) });
  }
  @Get('http') http() {
    throw new ConflictException();
  }
  @Get(':name') raise(@Param('name') name: string) {
    throw Object.assign(new errors[name]('secret'), name === 'Reasoned' && { reason: 'Because', param: 'key' });
  }
}
