import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { RecordOf } from 'nestjs-rescue';
import { describeApp } from '../../support/app.js';
import { FORM } from '../../support/http.js';

class Line {
  @v.IsInt() qty: number;
  @v.IsOptional() @v.IsString() sku?: string;
}
class Search {
  @v.IsOptional() @v.IsInt({ each: true }) ids?: number[];
  @v.IsOptional() @v.IsString({ each: true }) names?: string[];
  @v.IsOptional() @v.IsInt() year?: number;
  @v.IsOptional() @v.ValidateNested() @Type(() => Line) line?: Line;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  @v.IsOptional() @RecordOf(() => Line) byName?: Record<string, Line>;
}
class Workarounds {
  @v.IsOptional() @Expose({ name: 'tags[]' }) @v.IsString({ each: true }) tags?: string[];
  @v.IsOptional() @Expose() @Transform(({ obj }) => obj['ids[]']) ids?: string[];
}

@Controller()
class Searches {
  @Get('search') search(@Query() search: Search) {
    return search;
  }
  @Post('search') post(@Body() search: Search) {
    return search;
  }
  @Get('named') named(
    @Query('ids') ids: string[],
    @Query('line') line: Line,
    @Query('year') year: number,
    @Query('ids[raw]') raw: string,
  ) {
    return { ids, line, year, raw };
  }
  @Get('workarounds') workarounds(@Query() workarounds: Workarounds) {
    return workarounds;
  }
}

const LONG = Array.from({ length: 150 }, (_, index) => index);

const READ: [string, object][] = [
  ['ids[]=1&ids[]=2', { ids: [1, 2] }],
  ['ids%5B%5D=1', { ids: [1] }],
  ['ids=1&ids[]=2', { ids: [1, 2] }],
  ['ids[10]=2&ids[9]=1&ids[4294967294]=3', { ids: [1, 2, 3] }],
  [LONG.map((index) => `ids[${index}]=${index}`).join('&'), { ids: LONG }],
  ['line[qty]=5', { line: { qty: 5 } }],
  ['lines[1][qty]=2&lines[0][qty]=1&lines[0][sku]=7', { lines: [{ qty: 1, sku: '7' }, { qty: 2 }] }],
  ['lines[][qty]=1&lines[][sku]=a', { lines: [{ qty: 1, sku: 'a' }] }],
  ['byName[left][qty]=1&byName[900][qty]=2', { byName: { left: { qty: 1 }, 900: { qty: 2 } } }],
  [
    'line[qty]=5&line[sky]=a',
    { line: { qty: 5 }, meta: { hints: ['line.sky is not a valid parameter. Did you mean line.sku?'] } },
  ],
  ['idz[]=1', { meta: { hints: ['idz is not a valid parameter. Did you mean ids?'] } }],
  ['line={"qty":3}', { line: { qty: 3 } }],
  ['lines=[{"qty":3}]', { lines: [{ qty: 3 }] }],
  ['lines={"qty":3}', { lines: [{ qty: 3 }] }],
  ['lines={"qty":3}&lines={"qty":4}', { lines: [{ qty: 3 }, { qty: 4 }] }],
];

const REFUSED = [
  ['ids[]=1&ids[]=x', 'ids.1 not_an_integer'],
  ['year[]=1', 'year not_an_integer'],
  ['year[gt]=1', 'year not_an_integer'],
  ['names[a]=1', 'names not_a_string'],
  ['line[qty]=x', 'line.qty not_an_integer'],
  ['line[0][qty]=1', 'line not_an_object'],
  ['line={"qty":"3"}', 'line.qty not_an_integer'],
  ['line={"qty":', 'line not_an_object'],
];

const codesOf = ({ json }) => json.errors?.map(({ pointer, code }) => `${pointer} ${code}`);

for (const [title, setup] of Object.entries({
  'bracketed keys': undefined,
  "bracketed keys under the app's own query parser": (app, platform) =>
    platform === 'express' && app.set('query parser', 'extended'),
})) {
  describeApp(title, { controllers: [Searches], setup }, (app) => {
    const both = async (text) => [await app.get(`/search?${text}`), await app.send('POST /search', text, FORM)];

    test.each(READ)('%#: is read, in a query and in a form', async (text, value) => {
      expect((await both(text)).map(({ json }) => json)).toEqual([value, value]);
    });

    test.each(REFUSED)('%s is refused', async (text, entry) => {
      expect((await both(text)).map(codesOf)).toEqual([[entry], [entry]]);
    });

    test.each(['line=1&line[qty]=2', 'lines[][qty]=1&lines[][qty]=2'])('%s has two readings', async (text) => {
      expect((await both(text)).map(({ status }) => status)).toEqual([422, 422]);
    });

    test('a named parameter is read too', async () => {
      expect((await app.get('/named?ids[]=a&ids[]=b&line[qty]=1')).json).toEqual({ ids: ['a', 'b'], line: { qty: 1 } });
      expect((await app.get('/named?line={"qty":1}')).json).toEqual({ line: { qty: 1 } });
      expect(codesOf(await app.get('/named?line[qty]=1&year[]=1'))).toEqual(['year not_a_number']);
    });
  });
}

// The default of Express 4 reads the brackets itself.
const flatQueries = (app, platform) => platform === 'express' && app.set('query parser', 'simple');

describeApp("bracketed keys under the platform's parser", { controllers: [Searches], setup: flatQueries }, (app) => {
  test('a refusal says what to send', async () => {
    expect(await app.errors('GET /search?line=1&line[qty]=2')).toEqual([
      422,
      'line invalid: Line is sent in more than one form. Send it in one of them',
    ]);
    for (const text of ['lines[][qty]=1&lines[][qty]=2', 'lines[0=1', 'lines[0]qty=1']) {
      expect(await app.errors(`GET /search?${text}`)).toEqual([
        422,
        'lines invalid: Lines cannot be read with these brackets. Send a list as name[]=a&name[]=b, and a list of objects as name[0][key]=a',
      ]);
    }
  });

  test('a key that the DTO does not declare is only a stray, whatever its brackets', async () => {
    expect((await app.get('/search?colour[=1&colour=2&colour[a]=3')).json).toEqual({
      meta: { hints: ['colour is not a valid parameter.'] },
    });
    expect((await app.send('POST /search', '{"secret":["a"]}', FORM)).text).not.toContain('secret');
  });

  test('they go no deeper than maxDepth, and into no prototype', async () => {
    for (const text of [`line${'[a]'.repeat(64)}=1`, `line=${'{"a":'.repeat(64)}1${'}'.repeat(64)}`])
      expect(codesOf(await app.get(`/search?${text}`))).toEqual(['base too_deep']);
    const { json } = await app.get('/search?byName[__proto__][qty]=1&byName[constructor][prototype][qty]=1');
    expect([json.byName, json.meta.hints.length, 'qty' in {}]).toEqual([{}, 2, false]);
  });

  test("a record's keys may all be numbers", async () => {
    expect((await app.get('/search?byName[3][qty]=1')).json).toEqual({ byName: { 3: { qty: 1 } } });
  });

  test('an app that reads the brackets itself still can', async () => {
    expect((await app.get('/workarounds?tags[]=a&tags[]=b&ids[]=1&ids[]=2')).json).toEqual({
      tags: ['a', 'b'],
      ids: ['1', '2'],
    });
    expect((await app.get('/named?ids=a&ids[raw]=b&line[qty]=1')).json).toEqual({
      ids: ['a'],
      raw: 'b',
      line: { qty: 1 },
    });
  });

  test.each([
    ['line[qty]=x', 'line[qty]'],
    ['line[sku]=a', 'line[qty]'],
    ['ids=1&ids=x', 'ids'],
    ['ids[]=1&ids[]=x', 'ids[]'],
    ['lines[7][qty]=x&lines[2][qty]=1', 'lines[7][qty]'],
    ['line={"qty":"x"}', 'line'],
  ])("JSON:API's source for %s is %s", async (text, parameter) => {
    const { json } = await app.get(`/search?${text}`, { accept: 'application/vnd.api+json' });
    expect(json.errors.map(({ source }) => source)).toEqual([{ parameter }]);
  });
});
