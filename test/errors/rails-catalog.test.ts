import { expect, jest, test } from '@jest/globals';
import { Logger } from '@nestjs/common';
import { defineErrors, loadErrors } from 'nestjs-rescue';
import { join } from 'node:path';
import { describeApp, folder } from '../support/app.js';
import { throwing } from '../support/throwing.js';

const load = (content) => loadErrors(join(folder({ 'errors.yml': content }), 'errors.yml'));
const withBoth = (status, httpCode) => load(`a:\n  status: ${status}\n  http_code: ${httpCode}`);

test.each([
  ['!ruby/symbol conflict', '409', 409],
  [':unprocessable_content', 'unprocessable_entity', 422],
  ['"404"', '404', 404],
  ['', '410', 410],
])('the status %s agrees with the http_code %s', (status, httpCode, expected) => {
  expect(new (withBoth(status, httpCode).A)().getStatus()).toBe(expected);
});

test.each([
  ['conflict', '422', 'entry "a": its "status" is 409, but its "http_code" is 422.'],
  ['conflikt', '409', 'Did you mean "conflict"?'],
  ['409', '200', '"200" is not a status'],
])('the status %s with the http_code %s is refused', (status, httpCode, message) => {
  expect(() => withBoth(status, httpCode)).toThrow(message);
});

test('{{name}} in a message is a warning', () => {
  const warn = jest.spyOn(Logger.prototype, 'warn').mockImplementation(() => {});
  load('sold_out:\n  status: 409\n  message: In {{city}}\nfine:\n  status: 409\n  message: In %{city}');
  expect(warn.mock.calls).toEqual([
    ['The message of the catalog entry "sold_out" has {{city}}, which is not filled in. Write %{city}.'],
  ]);
  warn.mockRestore();
});

const Loaded = load('e_404:\n  status: 404\n  code: E1\nboth:\n  status: 409');
const Defined = defineErrors({ SoldOut: { status: 409, code: 'none_left', message: 'Sold out' } });
const controller = throwing({
  loaded: () => new Loaded.E404(),
  both: () => new Loaded.Both(),
  defined: () => new Defined.SoldOut({ params: { city: 'Bonn' } }),
});
const path = folder({
  'de.yml': `de:
  errors: { codes: { both: Nach dem Code } }
  custom_exception:
    e_404: { message: Weg }
    both: { message: Nach dem Namen }
    sold_out: { message: 'In %{city} ausverkauft' }`,
});

describeApp('custom_exception', { controllers: [controller], options: { i18n: { locales: ['de'], path } } }, (app) => {
  test.each([
    ['loaded', [404, 'base E1: Weg']],
    ['defined', [409, 'base none_left: In Bonn ausverkauft']],
    ['both', [409, 'base both: Nach dem Code']],
  ])("goes by the entry's name, after errors.codes: %s", async (name, expected) => {
    expect(await app.errors(`GET /throw/${name}`)).toEqual(expected);
  });
});
