import { badRequest } from '@hapi/boom';
import { BadRequestException, HttpException, InternalServerErrorException } from '@nestjs/common';
import fc from 'fast-check';
import createError from 'http-errors';
import { inspect } from 'node:util';
import { ApplicationError, ClientError, ValidationFailedError } from 'nestjs-rescue';

// A recipe names the parts of a thrown value. It is plain data, so that a failing one can be printed and shrunk.

export const SECRET = 'planted-secret';

export class MappedError extends Error {}
export class RescuedError extends Error {}

const explode = () => {
  throw new Error(SECRET);
};

const withGetter = (object, name) => Object.defineProperty(object, name, { get: explode, enumerable: true });

function circular() {
  const object: Record<string, unknown> = { secret: SECRET };
  return (object.self = object);
}

function circularBuffer() {
  const buffer = Buffer.from('a');
  return Object.assign(buffer, { left: buffer, right: buffer });
}

const redacted = () => ({ secret: SECRET, [inspect.custom]: () => 'Redacted' });

function revoked(target) {
  const { proxy, revoke } = Proxy.revocable(target, {});
  revoke();
  return proxy;
}

const hostile = (target) => new Proxy(target, new Proxy({}, { get: () => explode }));

const VALUES = {
  undefined: () => undefined,
  null: () => null,
  zero: () => 0,
  ok: () => 200,
  nan: () => NaN,
  notFound: () => 404,
  internal: () => 500,
  fraction: () => 404.5,
  huge: () => 1000,
  digits: () => '404',
  true: () => true,
  empty: () => '',
  secret: () => SECRET,
  markup: () => `</detail><script>${SECRET}\0\ud800]]>`,
  bigint: () => 10n ** 30n,
  symbol: () => Symbol(SECRET),
  function: () => explode,
  bare: () => Object.create(null),
  list: () => [SECRET, null, 5, { message: SECRET }, [[]]],
  emptyList: () => [],
  holes: () => new Array(2),
  circular,
  getter: () => withGetter({}, 'message'),
  toJson: () => ({ toJSON: explode, toString: explode }),
  bigints: () => ({ id: 1n, secret: SECRET }),
  buffer: () => Buffer.from(SECRET),
  circularBuffer,
  redacted,
  holder: () => ({ id: 1, file: circularBuffer(), key: redacted() }),
  proxy: () => hostile({}),
  revoked: () => revoked({}),
  entries: () => [{ status: NaN, code: 7, pointer: 5, detail: {}, meta: circular() }],
  newlineHeader: () => ({ 'X-Note': 'a\r\nSet-Cookie: injected=1\r\n\r\n', 'X-List': ['ü\n', 5] }),
  oddHeaders: () => ({ 'bad name': '1', '': '1', Vary: 'no:name', 'X-Object': Object.create(null), 'X-Null': null }),
  framingHeaders: () => ({
    'Content-Length': 1,
    'Transfer-Encoding': 'chunked',
    'Content-Encoding': 'gzip',
    'content-type': 'image/png',
    Trailer: 'Expires',
  }),
};

const BASES = {
  value: (value) => value,
  error: () => new Error(SECRET),
  aggregate: (value) => new AggregateError([value, new Error(SECRET)], SECRET),
  object: () => ({ message: SECRET, statusCode: 401 }),
  asStatus: (value) => new HttpException(SECRET, value),
  asBody: (value) => new HttpException(value, 400),
  asMember: (value) => new BadRequestException({ message: 'No', extra: value }),
  internal: () => new InternalServerErrorException(SECRET),
  httpError: () => createError(409, 'No'),
  httpError500: () => createError(500, SECRET, { expose: true }),
  boom: () => badRequest('No'),
  application: (value) => new ApplicationError({ detail: SECRET, meta: { value }, headers: value }),
  client: (value) => new ClientError({ meta: { value }, headers: value }),
  validation: () => new ValidationFailedError([]),
  mapped: (description) => Object.assign(new MappedError(SECRET), { description }),
  rescued: () => new RescuedError(SECRET),
};

const MEMBERS = [
  ...['message', 'name', 'stack', 'cause', 'status', 'statusCode', 'expose', 'code', 'errorCode', 'type', 'then'],
  ...['headers', 'response', 'errors', 'meta', 'reason', 'param', 'output', 'constructor', 'getStatus'],
];

const FINISHES = {
  none: (thrown) => thrown,
  frozen: Object.freeze,
  ownCause: (thrown) => Object.assign(thrown, { cause: thrown }),
  causeCycle: (thrown) => Object.assign(thrown, { cause: new Error(SECRET, { cause: thrown }) }),
  asCause: (cause) => new Error(SECRET, { cause }),
  noPrototype: (thrown) => Object.setPrototypeOf(thrown, null),
  proxy: (thrown) => new Proxy(thrown, {}),
  hostile,
  revoked,
};

const keyOf = (table) => fc.constantFrom(...Object.keys(table));

export const recipes = fc.record({
  base: keyOf(BASES),
  value: keyOf(VALUES),
  members: fc.array(fc.tuple(fc.constantFrom(...MEMBERS), fc.oneof(keyOf(VALUES), fc.constant('throws'))), {
    maxLength: 3,
  }),
  finish: fc.oneof(fc.constant('none'), keyOf(FINISHES)),
});

/** Each value as it is, and in each place where an error carries one to the client. */
export const PLAIN_RECIPES = Object.keys(VALUES).flatMap((value) => [
  ...['value', 'asStatus', 'asMember', 'client'].map((base) => ({ base, value })),
  ...['validation', 'mapped'].map((base) => ({ base, value, members: [['errors', value]] })),
]);

/** A step that cannot be taken, such as a member on a number, gives its own error, which is as good to throw. */
export function make({ base, value, members, finish }) {
  try {
    const thrown = BASES[base](VALUES[value]());
    for (const [name, member] of members) {
      const descriptor = member === 'throws' ? { get: explode } : { value: VALUES[member](), writable: true };
      Object.defineProperty(thrown, name, { ...descriptor, configurable: true });
    }
    return FINISHES[finish](thrown);
  } catch (error) {
    return error;
  }
}
