import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { describeApp } from '../../support/app.js';
import { FORM } from '../../support/http.js';

class Values {
  @v.IsOptional() @v.IsInt({ each: true }) ids?: number[];
  @v.IsOptional() @v.IsUUID('4', { each: true }) keys?: string[];
  @v.IsOptional() @v.IsIn(['buy', 'sell'], { each: true }) kinds?: string[];
  @v.IsOptional() @v.IsIn(['Doe, J', 'a'], { each: true }) people?: string[];
  @v.IsOptional() @v.IsString({ each: true }) names?: string[];
  @v.IsOptional() @v.IsNumber({}, { each: true }) prices?: number[];
  @v.IsOptional() @v.IsBoolean() ok?: boolean;
  @v.IsOptional() @v.IsNumber() n?: number;
  @v.IsOptional() big?: bigint;
  @v.IsOptional() @v.IsDate() at?: Date;
  @v.IsOptional() @v.IsDate({ each: true }) days?: Date[];
  @v.IsOptional() @v.IsDateString() text?: Date;
  @v.IsOptional() @Type(() => Date) typed?: Date;
  @v.IsOptional() @Type(() => Date) @v.IsDate({ each: true }) all?: Date[];
  @v.IsOptional() @Type(() => Date) @Transform(({ obj, value }) => (obj.own === '' ? null : value)) own?: Date;
}

const shown = (values) => ({
  ...values,
  big: values.big === undefined ? undefined : `${typeof values.big} ${values.big}`,
});

@Controller()
class Scalars {
  @Get() get(@Query() values: Values) {
    return shown(values);
  }
  @Post() post(@Body() values: Values) {
    return shown(values);
  }
  @Post('kinds') kinds(@Body() { at, days, text }: Values) {
    return [at instanceof Date, days[0] instanceof Date, typeof text];
  }
  @Get(':id') big(@Param('id') big: bigint) {
    return shown({ big });
  }
}

const KEY = '3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b';
const NOT_A_DATE = 'must be a date in ISO 8601, such as 2026-12-31';

describeApp('scalars', { controllers: [Scalars] }, (app) => {
  test.each([
    ['ids=1,2&ids=3', { ids: [1, 2, 3] }],
    [`keys=${KEY},${KEY}&kinds=buy,sell`, { keys: [KEY, KEY], kinds: ['buy', 'sell'] }],
    ['names=a,b&people=Doe,+J', { names: ['a,b'], people: ['Doe, J'] }],
    ['ok=on', { ok: true }],
    ['ok=OFF', { ok: false }],
    ['n=%2B5', { n: 5 }],
    ['n=+5.5+', { n: 5.5 }],
    ['big=-9007199254740993', { big: 'bigint -9007199254740993' }],
    ['at=2024-01-01+10:00', { at: '2024-01-01T10:00:00.000Z' }],
    ['at=2024-01-01T10:00:00+02:00', { at: '2024-01-01T08:00:00.000Z' }],
  ])('%s is read, in a query and in a form', async (text, value) => {
    expect([(await app.get(`/?${text}`)).json, (await app.send('POST /', text, FORM)).json]).toEqual([value, value]);
  });

  test.each([
    ['ids=1,,2', 'ids.1 not_an_integer: Ids must be an integer'],
    ['n=+', 'n not_a_number: N is not a number'],
    ['n=1+000', 'n not_a_number: N is not a number'],
    ['big=1.5', 'big not_an_integer: Big must be an integer'],
    [`big=${'9'.repeat(1001)}`, 'big not_an_integer: Big must be an integer'],
    ['ok=0&ok=1', 'ok not_a_boolean: Ok must be a boolean'],
    ['at=04.03.2024', `at not_a_date: At ${NOT_A_DATE}`],
  ])('%#: is refused in a query', async (text, entry) => {
    expect(await app.errors(`GET /?${text}`)).toEqual([422, entry]);
  });

  test("in a form, a checkbox's last value counts", async () => {
    expect((await app.send('POST /', 'ok=0&ok=1', FORM)).json).toEqual({ ok: true });
    expect((await app.send('POST /', 'ok=x&ok=1', FORM)).status).toBe(422);
  });

  test('a comma in a list that is not split gets a hint', async () => {
    expect((await app.get('/?prices=1,5&prices=2,5')).json.meta).toEqual({
      hints: ['prices is not split at commas. To send several values, repeat the key.'],
    });
  });

  test('a bigint in a path', async () => {
    expect((await app.get('/9007199254740993')).json).toEqual({ big: 'bigint 9007199254740993' });
    expect(await app.errors('GET /0x10')).toEqual([422, 'id not_an_integer: Id must be an integer']);
  });

  test('an ISO date in JSON needs no @Type, unless a rule asks for the text', async () => {
    const body = { at: '2024-01-01', days: ['2024-01-01T10:00:00+02:00'], text: '2024-01-01' };
    expect((await app.send('POST /kinds', body)).json).toEqual([true, true, 'string']);
    expect(await app.errors('POST /', { at: '2027-04-31' })).toEqual([422, `at not_a_date: At ${NOT_A_DATE}`]);
  });

  test.each([
    '2024-02-29',
    '2024-02-29T10:00:00.123456+02:00',
    '2024-02-29 10:00:00+00',
    '2024/02/29',
    1709164800000,
    'February 29, 2024',
    '29 Feb 2024',
    'Thu, 29 Feb 2024 10:00:00 GMT',
    'Thu Feb 29 2024 10:00:00 GMT+0100 (Central European Standard Time)',
  ])('@Type(() => Date) reads %j as it did', async (typed) => {
    expect((await app.send('POST /', { typed })).json).toEqual({ typed: new Date(typed).toISOString() });
  });

  test.each([
    '2027-04-31',
    '2027-02-29T00:00:00Z',
    '04.03.2024',
    '01/02/2024',
    '7',
    'April 31, 2027',
    'May 5',
    'order 2024',
    '',
    true,
    {},
  ])('@Type(() => Date) refuses %j', async (value) => {
    expect(await app.errors('POST /', { typed: value, all: ['2024-01-01', value] })).toEqual([
      422,
      `typed not_a_date: Typed ${NOT_A_DATE}`,
      `all.1 not_a_date: All ${NOT_A_DATE}`,
    ]);
  });

  test('a @Transform may still make something of it', async () => {
    expect([(await app.send('POST /', { own: '' })).json, (await app.send('POST /', { own: '7' })).status]).toEqual([
      { own: null },
      422,
    ]);
  });
});
