import { expect, test } from '@jest/globals';
import {
  BadRequestException,
  Body,
  Catch,
  Controller,
  Get,
  Post,
  Query,
  UseFilters,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { UnpermittedParamsInterceptor } from 'nestjs-rescue';
import { describeApp } from '../../support/app.js';

class Line {
  @Expose({ name: 'unit_price' }) @v.Min(1) price: number;
}
class Payment {
  @Transform(({ value, obj }) => (value ?? obj.euros) * 100) @Expose() @v.IsInt() cents: number;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  @v.IsOptional() @v.MinLength(6, { message: 'rules.short|{"value":"$value"}' }) pin?: string;
}
class Paging {
  @v.IsOptional() @v.IsInt() page?: number;
}

@Catch(BadRequestException)
class OwnFilter {
  catch(exception, host) {
    host.switchToHttp().getResponse().status(400).send({ mine: exception.getResponse().message });
  }
}

@Controller()
class Payments {
  @Post('pay') pay(@Body() payment: Payment) {
    return payment;
  }
  @Post('filtered') @UseFilters(OwnFilter) filtered(@Body() _payment: Payment) {}
  @Get('pages') pages(@Query() paging: Paging) {
    return paging;
  }
}

class OwnPipe extends ValidationPipe {}
const withPipes = (...pipes) => ({ controllers: [Payments], setup: (app) => app.useGlobalPipes(...pipes) });
const options = { transform: true, whitelist: true };

for (const [title, spec] of Object.entries({
  'a subclass': withPipes(new OwnPipe(options)),
  'a subclass before a stock pipe': withPipes(new OwnPipe(options), new ValidationPipe(options)),
})) {
  describeApp(title, spec, (app) => {
    test('transforms once, and gets converted text', async () => {
      expect((await app.send('POST /pay', { cents: 5 })).json).toEqual({ cents: 500 });
      expect([(await app.get('/pages?page=2')).json, (await app.get('/pages?page=')).json]).toEqual([{ page: 2 }, {}]);
    });

    test('a @Transform can still read an undeclared key', async () => {
      expect((await app.send('POST /pay', { euros: 5 })).json).toEqual({
        cents: 500,
        meta: { hints: ['euros is not a valid parameter.'] },
      });
    });

    test('its failures have pointers, codes and hints', async () => {
      const { json } = await app.send('POST /pay', { cents: 5, lines: [{ unit_price: 0, unitprice: 1 }], pin: 'abc' });
      expect(json).toEqual({
        errors: [
          {
            status: 422,
            pointer: 'lines.0.unit_price',
            code: 'greater_than_or_equal_to',
            detail: 'Unit price must be greater than or equal to 1',
            meta: { count: 1 },
          },
          {
            status: 422,
            pointer: 'pin',
            code: 'too_short',
            detail: 'Pin is too short (minimum is 6 characters)',
            meta: { count: 6 },
          },
        ],
        meta: { hints: ['lines.0.unitprice is not a valid parameter.'] },
      });
      expect((await app.get('/pages?page=x')).json.errors).toMatchObject([{ pointer: 'page', location: 'query' }]);
    });

    test("its exception still reaches the app's filter", async () => {
      expect((await app.send('POST /filtered', { cents: 'x' })).json).toEqual({
        mine: ['cents must be an integer number'],
      });
    });
  });
}

describeApp('a stock pipe before a subclass', withPipes(new ValidationPipe(options), new OwnPipe(options)), (app) => {
  test('transforms once', async () => expect((await app.send('POST /pay', { cents: 5 })).json).toEqual({ cents: 500 }));
});

const byHand = (result) => ({
  async transform(value, { metatype }) {
    const instance = plainToInstance(metatype, value);
    if ((await v.validate(instance as object)).length > 0) throw new BadRequestException('Mine');
    return result === 'instance' ? instance : value;
  },
});

for (const result of ['instance', 'input']) {
  describeApp(`a global pipe written by hand that returns the ${result}`, withPipes(byHand(result)), (app) => {
    test('runs first, and the value is transformed once', async () => {
      expect((await app.send('POST /pay', { cents: 5 })).json).toEqual({ cents: 500 });
      expect(await app.errors('POST /pay', { cents: 'x' })).toEqual([400, 'base bad_request: Mine']);
    });
  });
}

describeApp('whitelist: false', { controllers: [Payments], options: { validation: { whitelist: false } } }, (app) => {
  test('hands on undeclared keys at any depth, and hints at them', async () => {
    expect(
      (await app.send('POST /pay', { cents: 1, x: { y: 1 }, lines: [{ unit_price: 1, z: 2 }], prototype: 1 })).json,
    ).toEqual({
      cents: 100,
      x: { y: 1 },
      lines: [{ price: 1, z: 2 }],
      meta: { hints: ['x', 'lines.0.z', 'prototype'].map((key) => `${key} is not a valid parameter.`) },
    });
  });
});

describeApp(
  "whitelist: false beside a pipe's own whitelist",
  { ...withPipes(new ValidationPipe(options)), options: { validation: { whitelist: false } } },
  (app) => {
    test('hands on nothing that the pipe removed', async () => {
      expect((await app.get('/pages?x=1')).json).toEqual({ meta: { hints: ['x is not a valid parameter.'] } });
    });
  },
);

@Controller()
class Hinted {
  @Get('hinted') @UseInterceptors(UnpermittedParamsInterceptor) hinted(@Query() paging: Paging) {
    return paging;
  }
}

const HINTED = { meta: { hints: ['pgae is not a valid parameter. Did you mean page?'] } };
const everywhere = [{ provide: APP_INTERCEPTOR, useClass: UnpermittedParamsInterceptor }];

describeApp(
  'UnpermittedParamsInterceptor',
  { controllers: [Payments, Hinted], options: { validation: false } },
  (app) => {
    test('removes and hints on its route alone, and neither converts nor validates', async () => {
      expect([(await app.get('/hinted?pgae=1')).json, (await app.get('/pages?pgae=1')).json]).toEqual([
        HINTED,
        { pgae: '1' },
      ]);
      expect((await app.get('/hinted?page=x')).json).toEqual({ page: 'x' });
    });
  },
);

for (const validation of [true, false]) {
  describeApp(
    `UnpermittedParamsInterceptor as APP_INTERCEPTOR with validation: ${validation}`,
    { controllers: [Payments], providers: everywhere, options: { validation } },
    (app) => test('gives one hint', async () => expect((await app.get('/pages?pgae=1')).json).toEqual(HINTED)),
  );
}
