import { expect, test } from '@jest/globals';
import {
  BadRequestException,
  Body,
  Controller,
  DefaultValuePipe,
  Get,
  Param,
  ParseArrayPipe,
  ParseBoolPipe,
  ParseEnumPipe,
  ParseFloatPipe,
  ParseIntPipe,
  ParseUUIDPipe,
  Post,
  Query,
} from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { describeApp } from '../support/app.js';
import { FORM } from '../support/http.js';

enum Size {
  Small = 1,
  Large = 2,
}

class Filter {
  @v.IsOptional() @v.IsInt() page?: number;
  @v.IsOptional() price?: number;
  @v.IsOptional() @v.IsBoolean() active?: boolean;
  @v.IsOptional() @Type(() => Boolean) typed?: boolean;
  @v.IsOptional() @v.IsDate() since?: Date;
  @v.IsOptional() @v.IsDateString() day?: Date;
  @v.IsOptional() name?: string;
  @v.IsOptional() @v.IsInt({ each: true }) ids?: number[];
  @v.IsOptional() @v.IsEnum(Size) size?: Size;
  @v.IsOptional() @v.Min(0) union?: number | string;
  @v.IsOptional() @Transform(({ value }) => value.split(',')) @v.IsInt({ each: true }) csv?: number[];
  @v.IsOptional() @Transform(({ value }) => value === 'yes') @v.IsBoolean() flag?: boolean;
}
class Picks {
  @v.IsInt({ each: true }) @Type(() => Number) ids: Set<number>;
}
class Paging {
  @v.IsInt() limit = 20;
}
class Key {
  @v.IsInt() id: number;
}

@Controller()
class Texts {
  @Get('filter') filter(@Query() filter: Filter) {
    return filter;
  }
  @Post('filter') form(@Body() filter: Filter) {
    return filter;
  }
  @Get('picks') picks(@Query() { ids }: Picks) {
    return [ids instanceof Set, ...ids];
  }
  @Get('paging') paging(@Query() paging: Paging) {
    return paging;
  }
  @Get('orgs/:org/keys/:id') key(@Param() key: Key) {
    return key;
  }
  @Get('bare/:id') bare(
    @Param('id') id: number,
    @Query('on') on: boolean,
    @Query('at') at: Date,
    @Query('tag') tag: string[],
    @Query('q') q: string,
    @Query('n', new DefaultValuePipe(7)) n: number,
  ) {
    return { id, on, at, tag, q, n };
  }
  @Post('bare') bareBody(@Body('n') n: number) {
    return { n };
  }
  @Get('int/:a/:b') int(
    @Param('a', ParseIntPipe) a: number,
    @Param('b', new ParseIntPipe({ errorHttpStatusCode: 404 })) b: number,
  ) {
    return a + b;
  }
  @Get('float') float(@Query('x', ParseFloatPipe) _x: number) {}
  @Get('bool') bool(@Query('x', ParseBoolPipe) _x: boolean) {}
  @Get('uuid') uuid(@Query('x', new ParseUUIDPipe({ version: '4' })) _x: string) {}
  @Get('enum') choice(@Query('x', new ParseEnumPipe({ A: 'a', B: 'b' })) _x: string) {}
  @Get('array') array(@Query('x', new ParseArrayPipe({ items: Number })) _x: number[]) {}
  @Get('own') own(
    @Query('x', new ParseIntPipe({ exceptionFactory: () => new BadRequestException('Digits!') })) _x: number,
  ) {}
}

describeApp('text conversion', { controllers: [Texts] }, (app) => {
  const ACCEPTED: [string, object][] = [
    ['page=12&price=-1.5', { page: 12, price: -1.5 }],
    ['active=TRUE&typed=false', { active: true, typed: false }],
    ['active=0&typed=1', { active: false, typed: true }],
    ['since=2026-02-28', { since: '2026-02-28T00:00:00.000Z' }],
    ['since=2026-02-28T10:00', { since: '2026-02-28T10:00:00.000Z' }],
    ['since=2026-02-28T10:00:00%2B02:00', { since: '2026-02-28T08:00:00.000Z' }],
    ['day=2026-02-28', { day: '2026-02-28' }],
    ['ids=1', { ids: [1] }],
    ['ids=1&ids=2', { ids: [1, 2] }],
    ['size=2&union=3', { size: 2, union: 3 }],
    ['page=&active=&since=&ids=&name=', { name: '' }],
    ['name=12', { name: '12' }],
    ['csv=1,2&flag=yes', { csv: [1, 2], flag: true }],
  ];
  test.each(ACCEPTED)('%s, in a query and in a form', async (text, value) => {
    expect([(await app.get(`/filter?${text}`)).json, (await app.send('POST /filter', text, FORM)).json]).toEqual([
      value,
      value,
    ]);
  });

  test.each([
    ...['x', '1.5', '0x10', '1%202', '12px', '9007199254740993', '1&page=2'].map((text) => [
      `page=${text}`,
      'page',
      'not_an_integer',
    ]),
    ...['NaN', 'Infinity', '1e999', '1,5'].map((text) => [`price=${text}`, 'price', 'not_a_number']),
    ['active=yes', 'active', 'not_a_boolean'],
    ['typed=no', 'typed', 'not_a_boolean'],
    ...['2026-02-30', '01/02/2026', '1', '2026-13-01', '2026-01-01T25:00'].map((text) => [
      `since=${text}`,
      'since',
      'not_a_date',
    ]),
    ['name=a&name=b', 'name', 'not_a_string'],
    ['ids=1&ids=x', 'ids.1', 'not_an_integer'],
    ['csv=1,x', 'csv.1', 'not_an_integer'],
    ['size=3', 'size', 'inclusion'],
    ['size=big', 'size', 'inclusion'],
  ])('%s is refused', async (text, pointer, code) => {
    expect((await app.get(`/filter?${text}`)).json.errors).toEqual([
      expect.objectContaining({ status: 422, pointer, code, location: 'query' }),
    ]);
  });

  test('JSON is not converted', async () => {
    expect(await app.errors('POST /filter', { page: '12', active: 'true' })).toEqual([
      422,
      'page not_an_integer: Page must be an integer',
      'active not_a_boolean: Active must be a boolean',
    ]);
    expect([(await app.send('POST /bare', { n: '1' })).json, (await app.send('POST /bare', 'n=1', FORM)).json]).toEqual(
      [{ n: '1' }, { n: 1 }],
    );
  });

  test('a Set is still a Set', async () => {
    expect((await app.get('/picks?ids=1&ids=1&ids=2')).json).toEqual([true, 1, 2]);
  });

  test('an empty value leaves the default', async () => {
    expect([(await app.get('/paging?limit=')).json, (await app.get('/paging?limit=5')).json]).toEqual([
      { limit: 20 },
      { limit: 5 },
    ]);
  });

  test("a path DTO converts, and the route's other parameters get no hint", async () => {
    expect((await app.get('/orgs/acme/keys/3')).json).toEqual({ id: 3 });
    expect((await app.get('/orgs/acme/keys/x')).json.errors[0]).toMatchObject({
      pointer: 'id',
      code: 'not_an_integer',
      location: 'path',
    });
  });

  test('bare parameters follow the same rules', async () => {
    expect((await app.get('/bare/1?on=False&at=2026-01-01&tag=a&q=&n=')).json).toEqual({
      id: 1,
      on: false,
      at: '2026-01-01T00:00:00.000Z',
      tag: ['a'],
      q: '',
      n: 7,
    });
    expect(await app.errors('GET /bare/x?on=x&at=x&q=a&q=b&n=x')).toEqual([
      422,
      'id not_a_number: Id is not a number',
      'on not_a_boolean: On must be a boolean',
      'at not_a_date: At must be a date in ISO 8601, such as 2026-12-31',
      'q not_a_string: Q must be a string',
      'n not_a_number: N is not a number',
    ]);
  });

  test.each([
    ['/int/x/1', 400, 'path', 'a not_an_integer: A must be an integer'],
    ['/int/1/x', 404, 'path', 'b not_an_integer: B must be an integer'],
    ['/float?x=a', 400, 'query', 'x not_a_number: X is not a number'],
    ['/float', 400, 'query', "x blank: X can't be blank"],
    ['/bool?x=a', 400, 'query', 'x not_a_boolean: X must be a boolean'],
    ['/uuid?x=a', 400, 'query', 'x invalid: X is not a valid UUID'],
    ['/enum?x=c', 400, 'query', 'x inclusion: X is not included in the list. Allowed values: a, b'],
    ['/array?x=1,a', 400, 'query', 'x not_a_number: [1] item must be a number'],
    ['/own?x=a', 400, 'query', 'x not_an_integer: Digits!'],
  ])("%s keeps its Parse pipe's status and gains a pointer", async (path, status, location, entry) => {
    expect(await app.errors(`GET ${path}`)).toEqual([status, entry]);
    expect((await app.get(path)).json.errors[0].location).toBe(location);
  });
});
