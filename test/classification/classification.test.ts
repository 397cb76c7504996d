import { Boom, unauthorized } from '@hapi/boom';
import { expect, test } from '@jest/globals';
import {
  BadGatewayException,
  BadRequestException,
  HttpException,
  InternalServerErrorException,
  NotFoundException,
  ServiceUnavailableException,
} from '@nestjs/common';
import createError from 'http-errors';
import { ApplicationError, ClientError, ErrorsMapper, RecordNotFoundError, ValidationFailedError } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';
import { throwing } from '../support/throwing.js';

class AuthError extends Error {
  constructor(
    readonly reason?: unknown,
    readonly param?: string,
  ) {
    super('secret');
  }
}
class ExpiredError extends AuthError {}
class BannedError extends ExpiredError {}
class QuotaError extends Error {}
class MappedError extends AuthError {}
class HiddenError extends ClientError {}

const cyclic = new Error('secret');
cyclic.cause = cyclic;

const CASES: Record<string, [() => unknown, unknown[]]> = {
  bug: [() => new TypeError('secret'), INTERNAL_ERROR],
  null: [() => null, INTERNAL_ERROR],
  undefined: [() => undefined, INTERNAL_ERROR],
  string: [() => 'secret', INTERNAL_ERROR],
  symbol: [() => Symbol('secret'), INTERNAL_ERROR],
  bare: [() => Object.create(null), INTERNAL_ERROR],
  cyclic: [() => cyclic, INTERNAL_ERROR],
  sdk: [() => Object.assign(new Error('secret'), { status: 401, statusCode: 401 }), INTERNAL_ERROR],
  upstreamBody: [() => ({ statusCode: 404, message: 'secret' }), INTERNAL_ERROR],
  upstreamBoom: [() => new Boom('secret', { statusCode: 401, data: { isResponseError: true } }), INTERNAL_ERROR],
  serverSyntaxError: [() => new SyntaxError('secret'), INTERNAL_ERROR],
  explicit500: [() => new InternalServerErrorException({ code: 'secret', message: 'secret' }), INTERNAL_ERROR],
  application500: [
    () => new ApplicationError({ code: 'secret', detail: 'secret', meta: { secret: 1 } }),
    INTERNAL_ERROR,
  ],
  impossibleStatus: [() => new HttpException('secret', 99), INTERNAL_ERROR],

  http: [() => new NotFoundException('No such dragon'), [404, 'base not_found: No such dragon']],
  httpBare: [() => new HttpException({}, 413), [413, 'base payload_too_large: Payload Too Large']],
  httpUnnamed: [() => new HttpException('Closed', 499), [499, 'base client_error: Closed']],
  httpList: [() => new BadRequestException(['One', 'Two']), [400, 'base bad_request: One', 'base bad_request: Two']],
  httpErrorCode: [() => Object.assign(new BadRequestException('No'), { errorCode: 'E1' }), [400, 'base E1: No']],
  httpErrorMember: [
    () => new HttpException({ status: 403, error: 'Members only' }, 403),
    [403, 'base forbidden: Members only'],
  ],
  httpWrapping: [() => new BadRequestException(new Error('secret')), [400, 'base bad_request: Bad Request']],
  http503: [() => new ServiceUnavailableException('Back at noon'), [503, 'base service_unavailable: Back at noon']],
  http502: [() => new BadGatewayException({ host: 'secret' }), [502, 'base bad_gateway: Bad Gateway']],

  httpErrors: [() => createError(410, 'Moved out'), [410, 'base gone: Moved out']],
  httpErrorsHidden: [() => createError(403, 'secret', { expose: false }), [403, 'base forbidden: Forbidden']],
  httpErrors503: [() => createError(503, 'secret'), [503, 'base service_unavailable: Service Unavailable']],
  boom: [() => unauthorized('Sign in', 'Basic'), [401, 'base unauthorized: Sign in']],
  boom504: [() => new Boom('secret', { statusCode: 504 }), [504, 'base gateway_timeout: Gateway Timeout']],

  client: [() => new ClientError(), [400, 'base bad_request: Bad Request']],
  record: [() => new RecordNotFoundError('Song', { id: 7 }), [404, "base not_found: Couldn't find Song with 'id'=7"]],
  recordBare: [() => new RecordNotFoundError('Song'), [404, "base not_found: Couldn't find Song"]],
  noEntries: [() => new ValidationFailedError([]), [422, 'base unprocessable_entity: Unprocessable Entity']],

  byName: [() => new AuthError(), [401, 'base unauthorized: Unauthorized']],
  reasonAndParam: [() => new ExpiredError('Key expired', 'api_key'), [401, 'api_key unauthorized: Key expired']],
  reasonNoString: [() => new AuthError({ secret: 1 }), [401, 'base unauthorized: Unauthorized']],
  nearestAncestor: [() => new BannedError(), [403, 'base forbidden: Forbidden']],
  exposed: [() => new QuotaError('10 a day'), [429, 'base quota: 10 a day']],
  beforeApplicationError: [() => new HiddenError({ detail: 'secret' }), [404, 'base not_found: Not Found']],
  mapperFirst: [() => new MappedError(), [409, 'a taken: A is taken', 'base conflict: Twice']],
};

const controller = throwing({
  ...Object.fromEntries(Object.entries(CASES).map(([name, [make]]) => [name, make])),
  custom: () => new HttpException({ code: 'out_of_credit', message: 'Top up first', balance: 3n }, 402),
  full: () =>
    new ApplicationError({
      status: 'too_many_requests',
      code: 'slow_down',
      detail: 'Wait',
      pointer: 'a.0',
      meta: { seconds: 9 },
      headers: { 'Retry-After': 9, 'X-Why': 'a\r\nSet-Cookie: é' },
    }),
  allow: () => createError(405, { headers: { Allow: 'GET' } }),
  unreadable: () =>
    Object.defineProperty(new Error(), 'message', {
      get: () => {
        throw new Error('secret');
      },
    }),
  invalid: () => new ValidationFailedError([ErrorsMapper.single({ pointer: 'name', code: 'blank' })]),
});

describeApp(
  'classification',
  {
    controllers: [controller],
    options: {
      requestId: false,
      mappers: [
        (error) =>
          error instanceof MappedError
            ? { status: 409, errors: [{ pointer: 'a', code: 'taken', detail: 'A is taken' }, 'Twice'] }
            : undefined,
      ],
      rescueResponses: {
        AuthError: 401,
        BannedError: 'forbidden',
        QuotaError: { status: 429, code: 'quota', expose: true },
        HiddenError: 404,
      },
    },
  },
  (app) => {
    test.each(Object.keys(CASES))('%s', async (name) => {
      const { json, text } = await app.get(`/throw/${name}`);
      expect(await app.errors(`GET /throw/${name}`)).toEqual(CASES[name][1]);
      expect(Object.keys(json)).toEqual(['errors']);
      expect(text).not.toContain('secret');
    });

    test('the envelope has exactly its four members', async () => {
      const { text, headers } = await app.get('/throw/http');
      expect(text).toBe('{"errors":[{"status":404,"pointer":"base","code":"not_found","detail":"No such dragon"}]}');
      expect(headers['content-type']).toBe('application/json; charset=utf-8');
    });

    test("a custom body's other members become meta", async () => {
      expect((await app.get('/throw/custom')).json.errors).toEqual([
        { status: 402, pointer: 'base', code: 'out_of_credit', detail: 'Top up first', meta: { balance: '3' } },
      ]);
    });

    test('an ApplicationError says everything, and its headers stay text', async () => {
      const { json, headers } = await app.get('/throw/full');
      expect(json.errors).toEqual([
        { status: 429, pointer: 'a.0', code: 'slow_down', detail: 'Wait', meta: { seconds: 9 } },
      ]);
      expect([headers['retry-after'], headers['x-why'], headers['set-cookie']]).toEqual([
        '9',
        'a%0D%0ASet-Cookie: %C3%A9',
        undefined,
      ]);
    });

    test("other libraries' headers are sent", async () => {
      expect((await app.get('/throw/allow')).headers.allow).toBe('GET');
      expect((await app.get('/throw/boom')).headers['www-authenticate']).toBe('Basic error="Sign in"');
    });

    test('an error that throws on being read still gets a 500', async () => {
      const { status, text } = await app.get('/throw/unreadable');
      expect([status, text.includes('secret')]).toEqual([500, false]);
    });
  },
);

describeApp(
  'rescueResponses as entries, and broken mappers',
  {
    controllers: [controller],
    options: {
      mappers: [
        () => {
          throw new Error('mapper bug');
        },
        () => ({ status: 200 }),
        (() => Promise.reject(new Error('late bug'))) as never,
      ],
      rescueResponses: [
        [AuthError, 'unauthorized'],
        ['BannedError', 403],
        [ValidationFailedError, 400],
      ],
    },
  },
  (app) => {
    test('a broken mapper is logged and skipped', async () => {
      expect(await app.errors('GET /throw/byName')).toEqual([401, 'base unauthorized: Unauthorized']);
      expect(
        app
          .logged('error')
          .map((line) => /^error (.*?):/.exec(line)[1])
          .sort(),
      ).toEqual(['A mapper failed', 'A mapper failed', "A mapper's description failed"]);
    });

    test('a name stands beside classes', async () => {
      expect((await app.get('/throw/nearestAncestor')).status).toBe(403);
    });

    test('a bare status keeps the entries of a validation error', async () => {
      expect((await app.get('/throw/invalid')).json.errors).toEqual([
        { status: 400, pointer: 'name', code: 'blank', detail: "Name can't be blank" },
      ]);
    });
  },
);

test('the error classes form one hierarchy', () => {
  const cause = new Error('why');
  const error = new ClientError({ code: 'nope', detail: 'No', cause });
  expect([error.getStatus(), error.code, error.message, error.name, error.cause]).toEqual([
    400,
    'nope',
    'No',
    'ClientError',
    cause,
  ]);
  expect(
    [ApplicationError, ClientError, ValidationFailedError, RecordNotFoundError].map(Object.getPrototypeOf),
  ).toEqual([HttpException, ApplicationError, ClientError, ClientError]);
  expect(() => new ApplicationError({ status: 'not_fund' as never })).toThrow('Did you mean "not_found"?');
});
