import { Controller, Get, HttpException, Injectable, Param } from '@nestjs/common';
import { PASS, PublicExceptionsApp, type ErrorContext } from 'nestjs-rescue';

@Controller()
export class Statuses {
  @Get('status/:status') raise(@Param('status') status: string) {
    throw new HttpException('original', Number(status));
  }
}
@Injectable()
export class Brand {
  name = 'acme';
}

export let seen: ErrorContext;
export const circular = { self: undefined };

const RESULTS = {
  400: () => ({ status: 503, body: 'plain' }),
  402: () => ({ body: circular }),
  405: () => ({ errors: [] }),
  406: () => ({ status: 42, body: '' }),
  408: () => ({ headers: { 'bad name': '1' }, body: '' }),
  409: () => Promise.reject(new Error('the app is broken')),
  410: () => PASS,
};

@Injectable()
export class Branded extends PublicExceptionsApp {
  constructor(private readonly brand: Brand) {
    super();
  }
  override async call(context: ErrorContext) {
    seen = context;
    if (context.status === 403)
      return { headers: { 'X-Brand': this.brand.name }, body: { codes: context.errors.map(({ code }) => code) } };
    if (context.status === 404) return super.call({ ...context, meta: { ...context.meta, brand: this.brand.name } });
    return RESULTS[context.status]?.();
  }
}
