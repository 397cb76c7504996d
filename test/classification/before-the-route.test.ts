import { expect, test } from '@jest/globals';
import { Body, Controller, Get, HttpException, Post, Query, Res, UsePipes, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsString, ValidateNested } from 'class-validator';
import createError from 'http-errors';
import { describeApp, NEST_MAJOR } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';

const error = (members) => Object.assign(new Error('secret'), members);
const UNAUTHORIZED = [401, 'base unauthorized: Unauthorized'];

const CASES: Record<string, [() => unknown, unknown[]]> = {
  status: [() => error({ status: 401, headers: { 'WWW-Authenticate': 'Bearer' } }), UNAUTHORIZED],
  statusCode: [() => error({ statusCode: 401 }), UNAUTHORIZED],
  plain: [
    () => ({ statusCode: 429, message: 'secret', requestId: 'r1' }),
    [429, 'base too_many_requests: Too Many Requests'],
  ],
  server: [() => error({ status: 503 }), INTERNAL_ERROR],
  text: [() => error({ status: '401' }), INTERNAL_ERROR],
  redirect: [() => error({ status: 302 }), INTERNAL_ERROR],
  client: [() => error({ status: 401, response: {} }), INTERNAL_ERROR],
  aws: [() => error({ statusCode: 403, $metadata: {} }), INTERNAL_ERROR],
  sdk: [() => error({ statusCode: 401, requestId: undefined }), INTERNAL_ERROR],
  fetched: [() => error({ status: 401, headers: new Headers() }), INTERNAL_ERROR],
  proxied: [() => error({ statusCode: 401, headers: { Date: 'today', 'set-cookie': 'secret' } }), INTERNAL_ERROR],
};

@Controller()
class Doors {
  @Get('door') door() {}
  @Get('handler') handler(@Query('case') name) {
    throw CASES[name][0]();
  }
}

const caseOf = ({ originalUrl, url }) => CASES[(originalUrl ?? url).split('=')[1]][0]();
const refuse = (request, _response, next) => next(request.url.startsWith('/early') ? caseOf(request) : undefined);

describeApp(
  'an error with only a status',
  {
    controllers: [Doors],
    setup: (app, platform) =>
      platform === 'fastify' ? void app.getHttpAdapter().getInstance().addHook('onRequest', refuse) : app.use(refuse),
    configure: (consumer) => consumer.apply((request) => Promise.reject(caseOf(request))).forRoutes('door'),
  },
  (app) => {
    test.each(Object.keys(CASES))('%s, from middleware, a hook and a handler', async (name) => {
      for (const path of ['early', 'door']) {
        expect(await app.errors(`GET /${path}?case=${name}`)).toEqual(CASES[name][1]);
        expect(app.logged('error').length > 0).toBe(CASES[name][1] === INTERNAL_ERROR);
      }
      expect(await app.errors(`GET /handler?case=${name}`)).toEqual(INTERNAL_ERROR);
    });

    test("keeps its headers, but not an upstream's", async () => {
      expect((await app.get('/early?case=status')).headers['www-authenticate']).toBe('Bearer');
      expect((await app.get('/early?case=proxied')).headers['set-cookie']).toBeUndefined();
    });
  },
);

@Controller()
class Ranges {
  @Get('set') set(@Query('range') range, @Res({ passthrough: true }) response) {
    response.header('Content-Range', `bytes ${range}/10`);
    throw new HttpException('Too far', 416);
  }
  @Get('carried') carried() {
    throw createError(416, { headers: { 'Content-Range': 'bytes */10' } });
  }
}

describeApp('a 416', { controllers: [Ranges] }, (app) => {
  test('keeps the Content-Range that tells the length, and not that of a part', async () => {
    const rangeOf = async (path) => (await app.get(path)).headers['content-range'];
    expect([await rangeOf('/set?range=*'), await rangeOf('/carried'), await rangeOf('/set?range=0-4')]).toEqual([
      'bytes */10',
      'bytes */10',
      undefined,
    ]);
  });
});

class Line {
  @IsInt() qty: number;
}
class Order {
  @IsString() name: string;
  @ValidateNested() @Type(() => Line) lines: Line[];
}

@Controller()
class Grouped {
  @Post() @UsePipes(new ValidationPipe({ errorFormat: 'grouped' })) create(@Body() _order: Order) {}
}

const ORDER = { name: 1, lines: [{ qty: 1 }, { qty: 'x' }] };

if (NEST_MAJOR >= 12) {
  describeApp("errorFormat: 'grouped'", { controllers: [Grouped] }, (app) => {
    test('has pointers and codes', async () => {
      expect(await app.errors('POST /', ORDER)).toEqual([
        422,
        'name not_a_string: Name must be a string',
        'lines.1.qty not_an_integer: Qty must be an integer',
      ]);
    });
  });

  const options = { validation: false as const };
  describeApp("errorFormat: 'grouped' under validation: false", { controllers: [Grouped], options }, (app) => {
    test("has pointers, with the pipe's status and messages", async () => {
      expect(await app.errors('POST /', ORDER)).toEqual([
        400,
        'name invalid: name must be a string',
        'lines.1.qty invalid: qty must be an integer number',
      ]);
    });
  });
}
