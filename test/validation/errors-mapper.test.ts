import { expect, test } from '@jest/globals';
import * as v from 'class-validator';
import { ErrorsMapper } from 'nestjs-rescue';

test('ErrorsMapper.single', () => {
  expect(ErrorsMapper.single({ detail: 'No' })).toEqual({
    status: 422,
    pointer: 'base',
    code: 'invalid',
    detail: 'No',
  });
  expect(ErrorsMapper.single({ status: 409, pointer: 'email', code: 'taken' })).toEqual({
    status: 409,
    pointer: 'email',
    code: 'taken',
    detail: 'Email has already been taken',
  });
  expect(ErrorsMapper.single().detail).toBe('Request body is invalid');
});

test('ErrorsMapper.call has a numeric code as text, and cuts long keys', async () => {
  class Prices {
    @v.IsInt({ context: { code: 4001 } }) total = 'a';
    @v.IsInt({ each: true }) byName = new Map([['k'.repeat(200), 'a']]);
  }
  const prices = Object.assign(new Prices(), { ['x'.repeat(200)]: 1 });
  const entries = ErrorsMapper.call(await v.validate(prices, { whitelist: true, forbidNonWhitelisted: true }));
  expect(entries.map(({ pointer, code, detail }) => [pointer, code, detail])).toEqual([
    ['x'.repeat(100), 'unpermitted_parameter', `${'x'.repeat(100)} is not a valid parameter.`],
    ['total', '4001', 'Total must be an integer'],
    [`byName.${'k'.repeat(100)}`, 'not_an_integer', 'By name must be an integer'],
  ]);
});
