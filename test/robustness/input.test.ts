import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { Expose, Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { ApiVersion, arrayOf, oneOf, RecordOf, RespondTo, UnpermittedParams, WrapParameters } from 'nestjs-rescue';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeApp, folder } from '../support/app.js';
import { FORM } from '../support/http.js';
import { forAll, PROPERTY_TIMEOUT } from '../support/property.js';
import { ACCEPTED_TYPES, expectWellFormed } from '../support/well-formed.js';

class Line {
  @v.IsString() @v.Length(1, 5) sku: string;
  @v.IsOptional() @v.IsInt() @v.Min(1) qty: number;
}
class Gift extends Line {
  @v.IsOptional() @v.IsUrl() card: string;
}
const SUBTYPES = { discriminator: { property: 'kind', subTypes: [{ name: 'gift', value: Gift }] } };

class Order {
  @v.IsOptional() @v.IsEmail() email: string;
  @v.IsOptional() @v.IsBoolean() @Expose({ name: 'is_paid' }) paid: boolean;
  @v.IsOptional() @v.IsDate() @Type(() => Date) day: Date;
  @v.IsOptional() @v.IsNumber() @Type(() => Number) total: number;
  @v.IsOptional() @v.IsString() @Type(() => String) note: string;
  @v.IsOptional() @v.IsIn(['a', 'b'], { each: true }) @v.ArrayUnique() tags: string[];
  @v.IsOptional() @v.IsLatitude() latitude: number;
  @v.IsOptional() @v.IsNotEmptyObject() extra: object;
  @v.Allow() anything: unknown;
  @v.IsOptional() @v.ValidateNested() @Type(() => Order) parent: Order;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Line) lines: Line[];
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Line) byName: Map<string, Line>;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Line) unique: Set<Line>;
  @v.IsOptional() @v.ValidateNested() @Type(() => Line, SUBTYPES) line: Line;
  @v.IsOptional() @RecordOf(() => Line) record: Record<string, Line>;
  @v.IsOptional() @v.IsArray({ each: true }) @v.ValidateNested({ each: true }) @Type(() => Line) grid: Line[][];
}

/** Whether the client has given any object that a handler got a prototype of its own choosing. */
function isTainted(value, depth = 0) {
  if (typeof value !== 'object' || value === null || depth > 70) return false;
  if ('polluted' in value && !Object.hasOwn(value, 'polluted')) return true;
  const children = value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value);
  return children.some((child) => isTainted(child, depth + 1));
}

@Controller()
class Orders {
  @Post('orders') create(@Body() order: Order) {
    return { isTainted: isTainted(order) };
  }
  @Post('strict') @UnpermittedParams('raise') strict(@Body() order: Order) {
    return { isTainted: isTainted(order) };
  }
  @Post('wrapped') @WrapParameters('parent') wrapped(@Body('parent') order: Order) {
    return { isTainted: isTainted(order) };
  }
  @Post('either') either(@Body(oneOf('email', { a: Order, gift: Gift })) order: Order | Gift) {
    return { isTainted: isTainted(order) };
  }
  @Post('many') many(@Body(arrayOf(Order)) orders: Order[]) {
    return [{ isTainted: isTainted(orders) }];
  }
  @Get('orders') search(@Query() order: Order, @Query('page') page: number) {
    return { isTainted: isTainted([order, page]) };
  }
  @Get('songs/:id') @ApiVersion(2) @RespondTo('json', 'text/csv') song(@Param('id') _id: number) {
    return {};
  }
}

const OUTSIDE = 'outside the public folder';
const root = folder();
const publicPath = join(root, 'public');
mkdirSync(publicPath);
writeFileSync(join(publicPath, '404.html'), '<!doctype html><html>Lost</html>');
for (const name of ['secret.html', '404.html', '404.de.html']) writeFileSync(join(root, name), OUTSIDE);

const FIELDS =
  'email is_paid day total note tags latitude extra anything parent lines byName unique line record grid'.split(' ');
const INHERITED = ['__proto__', 'constructor', 'prototype', 'toString', 'valueOf', 'toJSON', 'then', 'length', 'size'];
const TRAPS = ['../secret', '/../../404', '..%2f..%2fsecret', '\\..\\secret', '%{count}', '$value', '<!--', ']]>'];

const anyText = fc.oneof(
  fc.constantFrom(
    '',
    'a',
    'gift',
    '1',
    '-0',
    '1e999',
    'true',
    '2026-02-30',
    '\ud800@a.b',
    '\0',
    ...TRAPS,
    ...INHERITED,
  ),
  fc.string({ unit: 'binary' }),
  fc.string().map((text) => text.repeat(40)),
);
const keys = fc.oneof(
  { arbitrary: fc.constantFrom(...FIELDS, 'sku', 'qty', 'card', 'kind', 'page'), weight: 4 },
  { arbitrary: fc.constantFrom(...INHERITED, 'polluted', 'base', '0', '4294967294'), weight: 2 },
  anyText,
);

// As text, so that a body can have duplicate keys, `__proto__` and numbers that JavaScript cannot hold.
const { value: jsonValues, object: jsonObjects } = fc.letrec<{ value: string; object: string }>((tie) => ({
  object: fc
    .array(fc.tuple(keys, tie('value')), { maxLength: 5 })
    .map((members) => `{${members.map(([key, value]) => `${JSON.stringify(key)}:${value}`)}}`),
  value: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom('null', 'true', '0', '2', '-1.5', '1e999', '9007199254740993', '{"polluted":true}'),
    anyText.map((text) => JSON.stringify(text)),
    tie('object'),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
  ),
}));

const bodies = fc.oneof(
  { arbitrary: jsonObjects, weight: 6 },
  jsonValues,
  fc.tuple(jsonObjects, fc.nat(40)).map(([text, length]) => text.slice(0, length)),
  fc.uint8Array().map((bytes) => Buffer.from(bytes)),
);

const encode = (text) => Buffer.from(text).toString('hex').replace(/../g, '%$&');
const queryKeys = fc
  .array(keys, { minLength: 1, maxLength: 4 })
  .map(([first, ...rest]) => encode(first.slice(0, 120)) + rest.map((key) => `[${encode(key.slice(0, 20))}]`).join(''));
const queryValues = fc.oneof(
  anyText.map((text) => encode(text.slice(0, 50))),
  fc.constantFrom('%', '%ff', '%E0%A4%A', '+', '=&'),
);
const queries = fc
  .array(fc.tuple(queryKeys, queryValues), { maxLength: 5 })
  .map((pairs) => pairs.map((pair) => pair.join('=')).join('&'));

// With appends, indexes and brackets that do not close, and with JSON in the fields.
const brackets = fc.array(
  fc.oneof(
    fc.constantFrom('[]', '[0]', '[7]', '[', ']', '[[]]'),
    keys.map((key) => `[${encode(key.slice(0, 20))}]`),
  ),
  { maxLength: 3 },
);
const fields = fc
  .array(
    fc.tuple(
      fc.constantFrom(...FIELDS),
      brackets,
      fc.oneof(
        queryValues,
        jsonValues.map((json) => encode(json.slice(0, 400))),
      ),
    ),
    { maxLength: 4 },
  )
  .map((all) => all.map(([name, steps, value]) => `${name}${steps.join('')}=${value}`).join('&'));
const documents = fc
  .tuple(jsonValues, jsonValues, jsonObjects)
  .map(
    ([id, linkage, attributes]) =>
      `{"data":{"id":${id},"attributes":${attributes},"relationships":{"line":{"data":${linkage}}}}}`,
  );

const latin1 = fc.string({
  unit: fc.integer({ min: 0x20, max: 0xff }).map((code) => String.fromCharCode(code === 0x7f ? 9 : code)),
});
const headerOf = (...usual: string[]) =>
  fc
    .array(
      fc.oneof(
        fc.constantFrom(...usual),
        fc.constantFrom(',', ';', ';q=', ';q=0', ';q=NaN', '"', '*', '-', ...TRAPS, ...INHERITED),
        latin1,
      ),
      { maxLength: 5 },
    )
    .chain((parts) => fc.constantFrom(parts.join(''), parts.join(','), parts.join('').repeat(20).slice(0, 2000)));

const headers = fc.record(
  {
    accept: fc.oneof(fc.constantFrom(...ACCEPTED_TYPES), headerOf(...ACCEPTED_TYPES, '*/*', 'text/*')),
    'accept-language': headerOf('de', 'de-', 'de-CH', 'en', 'x-'),
    'api-version': fc.oneof(fc.constant('2'), headerOf('1', '2', 'v', '.0', '9'.repeat(30))),
    'x-request-id': headerOf('abc'),
  },
  { requiredKeys: [] },
);

const posts = fc.constantFrom('POST /orders', 'POST /orders', 'POST /wrapped', 'POST /either');

const options = {
  publicPath,
  i18n: { locales: ['en', 'de'], resolve: (request) => request.query?.note },
  debug: (request) => request.headers['x-debug'] === 'true',
};
// Nested query strings, where Express 5 has only flat ones.
const setup = (app, platform) => platform === 'express' && app.set('query parser', 'extended');

const PROTOTYPES = [Object, Array, Function, Map, Set, String, Order, Line].map((type) => type.prototype);
const prototypeKeys = () => PROTOTYPES.map((prototype) => Reflect.ownKeys(prototype).length);

describeApp('whatever a client sends', { controllers: [Orders], options, setup }, (app) => {
  /** Never a 5xx, a broken response, a polluted prototype or a file from elsewhere. */
  function holds(name, requests: fc.Arbitrary<[line: string, body?: unknown, headers?: object]>, statuses: number[]) {
    const check = async () => {
      const before = prototypeKeys();
      const seen = new Set();
      await forAll(fc.tuple(requests, headers, fc.boolean()), async ([[line, body, own], sent, isDebugged]) => {
        const reply = await app.send(line, body, { ...sent, ...own, 'x-debug': isDebugged });
        seen.add(reply.status);
        expect(app.logs.splice(0).filter((entry) => !entry.startsWith('debug'))).toEqual([]);
        expect(reply.status).toBeLessThan(500);
        expect(reply.text).not.toMatch(new RegExp(`^${OUTSIDE}|"isTainted":true`));
        expect(prototypeKeys()).toEqual(before);
        if (reply.status >= 400) expectWellFormed(reply);
      });
      // Or the generator would have missed what it is there to reach.
      expect([...seen]).toEqual(expect.arrayContaining(statuses));
    };
    test(name, check, PROPERTY_TIMEOUT);
  }

  holds('as a JSON body', fc.tuple(fc.oneof(posts, fc.constant('POST /strict')), bodies), [201, 400, 422]);
  holds(
    'as a JSON array',
    fc.tuple(
      fc.constant('POST /many'),
      fc.array(jsonObjects, { maxLength: 2 }).map((items) => `[${items}]`),
    ),
    [201, 422],
  );
  holds('as a form', fc.tuple(posts, queries, fc.constant(FORM)), [201, 422]);
  holds('as a query string', fc.tuple(queries.map((query) => `GET /orders?${query}`)), [200, 422]);
  holds('as bracketed or JSON fields', fc.tuple(posts, fields, fc.constant(FORM)), [201, 422]);
  holds('as such fields in a query', fc.tuple(fields.map((query) => `GET /orders?${query}`)), [200, 422]);
  holds(
    'as a JSON:API document',
    fc.tuple(posts, fc.oneof(documents, bodies), fc.constant({ 'content-type': 'application/vnd.api+json' })),
    [201, 422],
  );
  holds(
    'in its headers',
    fc.tuple(fc.constantFrom('GET /songs/1', 'GET /songs/x', 'GET /nope', 'GET /../secret.html')),
    [400, 404],
  );
});
