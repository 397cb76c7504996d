import { Body, ConflictException, Controller, Get, Header, Param, Post } from '@nestjs/common';
import { ApiVersion } from 'nestjs-rescue';

@Controller(['users', 'people'])
export class Users {
  @Get() list() {
    return 'list 1';
  }
  @Get('old') old() {
    return 'old';
  }
  @Get('asked') asked(@ApiVersion() version: number) {
    return { version };
  }
  @Get('id/:id') show(@Param('id') id) {
    return `show 1 ${id}`;
  }
}
@ApiVersion(2)
@Controller('users')
export class UsersV2 {
  @Get() list() {
    return 'list 2';
  }
  @Get() @ApiVersion(4) list4() {
    return 'list 4';
  }
  @Get('new') @ApiVersion(5) newer() {
    return 'new 5';
  }
  @Get('new') @Header('Vary', 'Cookie') added() {
    return 'new 2';
  }
  @Get('id/:userId') show(@Param('userId') id) {
    return `show 2 ${id}`;
  }
  @Post() create(@Body() _body) {
    throw new ConflictException();
  }
}

export const as = (version) => (version === undefined ? {} : { 'api-version': version });
