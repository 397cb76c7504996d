import { describe, expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { ApplicationError, ClientError, defineErrors, loadErrors, Rescue } from 'nestjs-rescue';
import { join } from 'node:path';
import { describeApp, folder } from '../support/app.js';
import { throwing } from '../support/throwing.js';

const Errors = defineErrors({
  InvalidUser: { status: 422, message: 'The user %{name} is not valid', internalCode: 10001 },
  Closed: { status: 'service_unavailable', code: 'shop_closed' },
});

@Controller('rescued')
@Rescue(Errors.InvalidUser, { status: 403 })
class Rescued {
  @Get() raise() {
    throw new Errors.InvalidUser({ params: { name: 'Ada' } });
  }
}

const controller = throwing({
  user: () =>
    new Errors.InvalidUser({
      params: { name: '$& %{name}' },
      errors: ['Missing email', { pointer: 'age', code: 'minor', detail: 'Too young' }],
    }),
  closed: () => new Errors.Closed({ headers: { 'Retry-After': 60 } }),
});

describeApp('a catalog', { controllers: [controller, Rescued] }, (app) => {
  test('the main entry comes first, with its parameters as text', async () => {
    expect((await app.get('/throw/user')).json.errors).toEqual([
      {
        status: 422,
        pointer: 'base',
        code: 'invalid_user',
        detail: 'The user $& %{name} is not valid',
        meta: { internalCode: 10001 },
      },
      { status: 422, pointer: 'base', code: 'invalid_user', detail: 'Missing email' },
      { status: 422, pointer: 'age', code: 'minor', detail: 'Too young' },
    ]);
  });

  test('its own code, and no message', async () => {
    expect(await app.errors('GET /throw/closed')).toEqual([503, 'base shop_closed: Service Unavailable']);
  });

  test('@Rescue accepts its classes', async () => {
    expect((await app.get('/rescued')).status).toBe(403);
  });
});

test('its classes are real classes, and a wrong name throws', async () => {
  const error = new Errors.InvalidUser({ params: { name: 'Ada' } });
  expect(
    [Errors.InvalidUser, ClientError, ApplicationError, Errors.Closed].map((type) => error instanceof type),
  ).toEqual([true, true, true, false]);
  expect(error.name).toBe('InvalidUser');
  expect(() => Errors['InvalidUsr']).toThrow('The error catalog has no "InvalidUsr". Did you mean "InvalidUser"?');
  expect(await Promise.resolve(Errors)).toBe(Errors);
  expect(() => defineErrors({ Odd: { status: 200 } })).toThrow('defineErrors: entry "Odd": "200" is not a status');
});

describe('loadErrors', () => {
  const load = (content, name = 'errors.yml') => loadErrors(join(folder({ [name]: content }), name));
  const YAML = 'card_declined:\n  message: Die Karte ist ungültig €\n  status: 402\n  code: 20002\n';
  const JSON_TEXT = JSON.stringify(
    { card_declined: { message: 'Die Karte ist ungültig €', http_code: 402, code: 20002 } },
    null,
    '\t',
  );
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  test.each([
    ['clean YAML', YAML],
    ['.yaml', YAML, 'errors.yaml'],
    ['a BOM', `\uFEFF${YAML}`],
    ['CRLF', YAML.replaceAll('\n', '\r\n')],
    ['UTF-16 LE', utf16(`\uFEFF${YAML}`)],
    ['UTF-16 BE', utf16(`\uFEFF${YAML}`).swap16()],
    ['UTF-16 without a BOM', utf16(YAML)],
    ['quoted numbers', YAML.replace('402', '"402"').replace('20002', "'20002'")],
    ['a name as Nest spells it', YAML.replace('402', 'PAYMENT_REQUIRED')],
    ['a name', YAML.replace('402', 'payment_required')],
    ["Ruby's tag", YAML.replace('status: 402', 'http_code: !ruby/symbol payment_required')],
    ["Ruby's symbol", YAML.replace('402', ':payment_required')],
    ['JSON with tabs', JSON_TEXT, 'errors.json'],
    ['JSON in UTF-16', utf16(`\uFEFF${JSON_TEXT}`), 'errors.json'],
  ])('%s', (...[, content, name]) => {
    expect(new (load(content, name as string).CardDeclined)().errors).toEqual([
      {
        status: 402,
        pointer: 'base',
        code: 'card_declined',
        detail: 'Die Karte ist ungültig €',
        meta: { internalCode: 20002 },
      },
    ]);
  });

  test('a code that is text is the code', () => {
    expect(new (load('a:\n  status: 400\n  code: E_A\n').A)().errors).toEqual([
      { status: 400, pointer: 'base', code: 'E_A', detail: 'Bad Request' },
    ]);
  });

  test.each([
    [
      Buffer.from(YAML.replace('€', ''), 'latin1'),
      'errors.yml: line 2 is not UTF-8, but perhaps a legacy code page such as Windows-1252. Save the file as UTF-8.',
    ],
    [YAML.replaceAll('  ', '\t'), 'errors.yml: line 2 is indented with a tab. YAML needs spaces.'],
    [YAML + YAML, 'errors.yml: line 5 has a duplicate key, card_declined.'],
    [
      '{ "a": { "status": 400 },\n "a": { "status": 401 } }',
      'errors.json: line 2 has a duplicate key, "a".',
      'errors.json',
    ],
    ['{ "a": ', 'errors.json: ', 'errors.json'],
    ['a: [', 'errors.yml: it is not valid YAML'],
    ['', 'errors.yml: it defines no errors.'],
    [
      YAML.replace('message: ', 'message:\u00a0'),
      'errors.yml: line 2 has a no-break space where YAML needs a plain one.',
    ],
    ['- a', 'errors.yml: it must hold a mapping of names.'],
    ['a: text', 'errors.yml: entry "a": it must be a mapping'],
    ['a:\n  message: A', 'errors.yml: entry "a": it has no status.'],
    ['a:\n  status: not_fond', 'Did you mean "not_found"?'],
    ['a:\n  status: 400\n  mesage: A', 'entry "a": "mesage" is unknown. Did you mean "message"?'],
    ['a:\n  status: 400\n  message: [A]', 'entry "a": "message" must be text.'],
    ['a_b:\n  status: 400\naB:\n  status: 400', 'entry "aB": an earlier entry is also named AB.'],
  ])('bad file %# names itself and the cause', (...[content, message, name]) => {
    expect(() => load(content, name as string)).toThrow(message as string);
  });

  test('a missing file', () => {
    expect(() => loadErrors('no/such.yml')).toThrow(/^no\/such\.yml: ENOENT/);
  });
});
