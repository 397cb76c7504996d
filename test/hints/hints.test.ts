import { expect, test } from '@jest/globals';
import {
  Body,
  ClassSerializerInterceptor,
  ConflictException,
  Controller,
  Get,
  HttpCode,
  Param,
  Post,
  Query,
  Res,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import { Exclude, Type } from 'class-transformer';
import * as v from 'class-validator';
import { UnpermittedParams } from 'nestjs-rescue';
import { map } from 'rxjs';
import { describeApp } from '../support/app.js';

class Line {
  @v.IsOptional() quantity?: number;
}
class Person {
  @v.IsOptional() first_name?: string;
  @v.IsOptional() last_name?: string;
  @v.IsOptional() zip_code?: string;
  @v.IsOptional() @v.IsInt() age?: number;
  @v.IsOptional() home_phone?: string;
  @v.IsOptional() work_phone?: string;
  @v.IsOptional() cell_phone?: string;
  @v.IsOptional() spare_phone?: string;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
}
class Paging {
  @v.IsOptional() limit?: number;
}
class Sorting {
  @v.IsOptional() sort?: string;
}
class Account {
  id = 1;
  @Exclude() password = 'secret';
}
class Model {
  #id = 1;
  password = 'secret';
  toJSON() {
    return { id: this.#id };
  }
}

const RESULTS = {
  frozen: () => Object.freeze({ data: [], meta: Object.freeze({ total: 0, hints: Object.freeze(['Mine']) }) }),
  model: () => new Model(),
  array: () => [1],
  number: () => 1,
  text: () => 'text',
  nothing: () => undefined,
  date: () => new Date(0),
  stream: () => new StreamableFile(Buffer.from('bytes')),
  ownMeta: () => ({ meta: 'mine' }),
};

@Controller()
class People {
  @Post() echo(@Body() person: Person) {
    return person;
  }
  @Get('result/:name') result(@Param('name') name: string, @Query() _paging: Paging) {
    return RESULTS[name]();
  }
  @Get('empty') @HttpCode(204) empty(@Query() _paging: Paging) {
    return {};
  }
  @Get('res') res(@Query() _paging: Paging, @Res() response) {
    response.send({ mine: true });
  }
  @Get('schema') schema(@Query() _paging: Paging) {
    return { id: 1 };
  }
  @Get('account') @UseInterceptors(ClassSerializerInterceptor) account(@Query() _paging: Paging) {
    return new Account();
  }
  @Get('wrapped') @UseInterceptors({ intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) }) wrapped(
    @Query() _paging: Paging,
  ) {
    return [1];
  }
  @Get('failing') failing(@Query() _paging: Paging) {
    throw new ConflictException();
  }
  @Get('several') several(@Query() paging: Paging, @Query() sorting: Sorting, @Query('q') q: string) {
    return { ...paging, ...sorting, q };
  }
}

@Controller('modes')
@UnpermittedParams('raise')
class Modes {
  @Post('raise') raise(@Query() _paging: Paging, @Body() person: Person) {
    return person;
  }
  @Post('log') @UnpermittedParams('log') log(@Body() person: Person) {
    return person;
  }
  @Post('ignore') @UnpermittedParams('ignore') ignore(@Body() person: Person) {
    return person;
  }
}

const LIMIT = 'limt is not a valid parameter. Did you mean limit?';
const ZIP = 'zip is not a valid parameter. Did you mean zip_code?';

function addResponseSchema(app, platform) {
  if (platform !== 'fastify') return;
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRoute', (route) => {
      if (route.url === '/schema')
        route.schema = { response: { 200: { type: 'object', properties: { id: { type: 'number' } } } } };
    });
}

describeApp('hints', { controllers: [People, Modes], setup: addResponseSchema }, (app) => {
  const hintsFor = async (body) => (await app.send('POST /', body)).json.meta?.hints;

  test('the key is dropped, and the body carries the hint instead of the header', async () => {
    const { status, json, headers } = await app.send('POST /', { age: 1, zip: '8000' });
    expect([status, json, headers['api-hints']]).toEqual([201, { age: 1, meta: { hints: [ZIP] } }, undefined]);
    expect((await app.send('POST /', { age: 1 })).json).toEqual({ age: 1 });
  });

  test.each([
    ['firstName', 'first_name'],
    ['ZIP-CODE', 'zip_code'],
    ['frist_name', 'first_name'],
    ['aeg', 'age'],
    ['name', 'first_name or last_name'],
    ['phone', 'home_phone, work_phone, or cell_phone'],
    ['colour', undefined],
    ['id', undefined],
    ['quantity', undefined],
    ['__', undefined],
  ])('%s suggests %s', async (key, names) => {
    expect(await hintsFor({ [key]: 1 })).toEqual([
      `${key} is not a valid parameter.${names ? ` Did you mean ${names}?` : ''}`,
    ]);
  });

  test('a name that was sent is not offered', async () => {
    expect(await hintsFor({ name: 'a', first_name: 'b' })).toEqual([
      'name is not a valid parameter. Did you mean last_name?',
    ]);
  });

  test('one hint for many items, at the first path', async () => {
    expect(await hintsFor({ lines: [{}, { qauntity: 1 }, { qauntity: 2 }] })).toEqual([
      'lines.1.qauntity is not a valid parameter. Did you mean lines.1.quantity?',
    ]);
  });

  test('at most 20 hints, with keys of at most 100 characters', async () => {
    expect(await hintsFor(Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [`k${i}`, 1])))).toHaveLength(20);
    expect(await hintsFor({ ['x'.repeat(50_000)]: 1 })).toEqual([`${'x'.repeat(100)} is not a valid parameter.`]);
  });

  test.each([
    ['/result/frozen', { data: [], meta: { total: 0, hints: ['Mine', LIMIT] } }],
    ['/result/model', { id: 1, meta: { hints: [LIMIT] } }],
    ['/account', { id: 1, meta: { hints: [LIMIT] } }],
    ['/wrapped', { data: [1], meta: { hints: [LIMIT] } }],
    [
      '/failing',
      { errors: [{ status: 409, pointer: 'base', code: 'conflict', detail: 'Conflict' }], meta: { hints: [LIMIT] } },
    ],
  ])('%s carries them in its body', async (path, body) => {
    const { json, headers } = await app.get(`${path}?limt=1`);
    expect([json, headers['api-hints']]).toEqual([body, undefined]);
  });

  test.each(
    ['array', 'number', 'text', 'nothing', 'date', 'stream', 'ownMeta']
      .map((name) => `/result/${name}`)
      .concat('/empty', '/res'),
  )('%s stays as it is, with a header', async (path) => {
    const [plain, hinted] = [await app.get(path), await app.get(`${path}?limt=1`)];
    expect([hinted.status, hinted.text, hinted.headers['api-hints']]).toEqual([
      plain.status,
      plain.text,
      JSON.stringify([LIMIT]),
    ]);
  });

  test("Fastify's response schema would drop them, so they go in the header", async () => {
    const { json, headers } = await app.get('/schema?limt=1');
    expect(app.platform === 'fastify' ? JSON.parse(headers['api-hints']) : json.meta.hints).toEqual([LIMIT]);
  });

  test('the header is ASCII JSON of at most 2 KB', async () => {
    const keys = Array.from({ length: 12 }, (_, i) => `${i}\r\n${'€'.repeat(99)}`);
    const header = (await app.get(`/result/array?${keys.map(encodeURIComponent).join('&')}`)).headers['api-hints'];
    expect(header).toMatch(/^[ -~]{1,2048}$/);
    expect(JSON.parse(header)).toEqual(keys.slice(0, 3).map((key) => `${key.slice(0, 100)} is not a valid parameter.`));
  });

  test("a key that another of the handler's parameters takes is no stray", async () => {
    expect((await app.get('/several?limit=1&sort=a&q=b')).json).toEqual({ limit: 1, sort: 'a', q: 'b' });
    expect((await app.get('/several?srot=a')).json.meta.hints).toEqual([
      'srot is not a valid parameter. Did you mean sort?',
    ]);
  });

  test('concurrent requests keep their own', async () => {
    const keys = Array.from({ length: 30 }, (_, i) => `x${i}`);
    expect(await Promise.all(keys.map((key) => hintsFor({ [key]: 1 })))).toEqual(
      keys.map((key) => [`${key} is not a valid parameter.`]),
    );
  });

  test('raise', async () => {
    expect((await app.send('POST /modes/raise?limt=1', { zip: 1, age: 'x' })).json).toEqual({
      errors: [
        { status: 400, pointer: 'limt', code: 'unpermitted_parameter', detail: LIMIT, location: 'query' },
        { status: 400, pointer: 'zip', code: 'unpermitted_parameter', detail: ZIP },
      ],
    });
  });

  test('log writes one line, and ignore none', async () => {
    expect((await app.send('POST /modes/ignore', { zip: 1 })).json).toEqual({});
    expect((await app.send('POST /modes/log', { zip: 'secret', 'a\nb': 1 })).json).toEqual({});
    expect(app.logs).toEqual([
      `warn POST /modes/log: ${ZIP} A key that is not valid may hold a submitted value, and is not shown.`,
    ]);
  });
});
