import { DocumentBuilder } from '@nestjs/swagger';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { ApiErrors, createVersionedDocuments } from 'nestjs-rescue/swagger';
import { test } from 'node:test';
import { Declared, Forms, options, Posts } from './openapi/shop.js';
import { describeApp, expect, FORM } from './support/kit.js';

const config = new DocumentBuilder().build();
const ACCEPTS = ['application/json', 'application/vnd.api+json', 'application/problem+json'];
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

const key = fc.constantFrom('title', 'base', 'seats', 'grid', 'row', 'show', 'stray');
const scalar = fc.constantFrom(null, '', 'a', 'jazz', 'too long', '7', '2027-04-31', 0, -1, 1.5, 3, true);
const { value, record } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 4 }, scalar, fc.array(tie('value'), { maxLength: 2 }), tie('record')),
  record: fc.dictionary(key, tie('value'), { maxKeys: 4 }),
}));
const brackets = fc.array(
  fc.oneof(
    key.map((name) => `[${name}]`),
    fc.constantFrom('[]', '[0]', '['),
  ),
  { maxLength: 5, size: 'xsmall' },
);
const pairs = fc
  .array(
    fc.tuple(
      key,
      brackets,
      fc.oneof(
        scalar.map(String),
        value.map((json) => JSON.stringify(json)),
      ),
    ),
    { maxLength: 4 },
  )
  .map((all) => String(new URLSearchParams(all.map(([name, steps, text]) => [name + steps.join(''), text]))));
const body = fc.oneof(
  { weight: 5, arbitrary: record.map((json) => [JSON.stringify(json), {}]) },
  { weight: 2, arbitrary: pairs.map((text) => [text, FORM]) },
  fc.oneof(value, fc.array(record, { maxLength: 2 })).map((json) => [JSON.stringify(json), {}]),
  record.map((attributes) => [JSON.stringify({ data: { attributes } }), { 'content-type': ACCEPTS[1] }]),
  fc.constantFrom(
    ['{', {}],
    ['a', { 'content-type': 'text/csv' }],
    ['{}', { 'content-encoding': 'gzip' }],
    [undefined, {}],
  ),
);
const headers = fc.record(
  {
    accept: fc.constantFrom(...ACCEPTS),
    'api-version': fc.constantFrom('2', 'x', '9'),
    'x-tenant': scalar.map(String),
    trace: scalar.map(String),
  },
  { requiredKeys: ['accept'] },
);

let documents;
const setup = (nest) => void (documents = createVersionedDocuments(nest, config));

describeApp('typed errors', { controllers: [Forms, Declared, Posts], options, setup }, (app) => {
  const operation = (line, version = 2) =>
    documents[version].paths[line.split(' ')[1]][line.split(' ')[0].toLowerCase()];
  const bodyOf = (line) => operation(line).requestBody.content['application/json'].schema;
  const codesOf = (...where) =>
    Object.fromEntries(
      Object.entries(operation(...where).responses)
        .filter(([status]) => status >= '400' && status !== '500')
        .map(([status, { content }]) => [
          status,
          content[ACCEPTS[0]].schema.properties?.errors.items.properties.code.enum.join(' ') ?? 'open',
        ]),
    );

  test('the documents are valid', async () => {
    expect(await new Validator().validate(JSON.parse(JSON.stringify(documents[2])))).toEqual({ valid: true });
  });

  test('each real answer to a generated request fits the schema of its operation and status', async () => {
    const { paths, components } = documents[2];
    const ajv = new Ajv({ strict: false, code: { optimize: false } });
    const checks = new Map();
    const lines = Object.entries(paths).flatMap(([path, item]) =>
      Object.keys(item).map((method) => `${method.toUpperCase()} ${path}`),
    );
    const seen = new Set();
    const request = fc.tuple(fc.constantFrom(...lines), fc.constantFrom('7', 'x', '1.5'), pairs, body, headers);
    const property = fc.asyncProperty(request, async ([line, id, query, [payload, typed], sent]) => {
      const url = `${line.replace('{id}', id).replace('{extension}', 'json')}?${query}`;
      const takesBody = operation(line).requestBody;
      const reply = await app.send(url, takesBody && payload, { ...sent, ...(takesBody && typed) });
      if (reply.status < 400) return;
      const { responses } = operation(line);
      expect(Object.keys(responses)).toContain(String(reply.status));
      const { schema } = responses[reply.status].content[reply.headers['content-type'].split(';')[0]];
      const text = JSON.stringify(schema);
      if (!checks.has(text)) checks.set(text, ajv.compile({ ...schema, components }));
      expect([reply.json, checks.get(text)(reply.json)]).toEqual([reply.json, true]);
      for (const { code } of reply.json.errors) seen.add(code);
    });
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 20261220),
      numRuns: Number(process.env.RUNS ?? 1000),
    });
    expect(seen.size).toBeGreaterThan(15);
  });

  test("a route's codes are those of its own rules, groups and pipes", () => {
    expect(codesOf('POST /whole')).toEqual({
      400: 'bad_request invalid_encoding invalid_json too_deep',
      413: 'payload_too_large',
      415: 'unsupported_media_type',
      422: 'blank greater_than_or_equal_to inclusion invalid not_a_string not_an_array not_an_integer not_an_object too_long too_short',
    });
    expect(codesOf('POST /join')[422]).toBe('blank invalid not_a_string not_an_object too_long');
    expect(codesOf('POST /odds')).toMatchObject({
      400: expect.stringContaining('unpermitted_parameter'),
      422: expect.stringMatching(/is_lucky no_purr .*not_a_date/),
    });
    expect(codesOf('GET /parsed/{id}')).toEqual({ 400: 'bad_request not_an_integer', 409: 'blank inclusion' });
    expect(codesOf('GET /big/{id}')).toEqual({ 422: 'not_an_integer' });
    expect([codesOf('POST /schema')[422], codesOf('POST /own')[422]]).toEqual(['open', 'open']);
  });

  test('@ApiErrors and @Rescue add their codes, and open a response whose codes they cannot tell', () => {
    expect(codesOf('POST /declared')).toEqual({
      400: 'open',
      402: 'open',
      403: 'banned',
      409: 'stale taken',
      410: 'gone',
      422: 'not_an_object required',
      423: 'in_use',
    });
    expect(codesOf('PUT /declared')).toMatchObject({ 400: expect.stringContaining('blank'), 404: 'not_found' });
    expect(operation('PUT /declared').responses[404].description).toBe('Mine');
    expect(codesOf('PATCH /declared')[400]).toBe('open');
    expect(() => ApiErrors('takn')(class {})).toThrow('Did you mean "taken"?');
  });

  test('errorFormats documents only those formats', () => {
    const { paths, components } = createVersionedDocuments(app.nest, config, { errorFormats: ['json'] })[2];
    expect(Object.keys(paths['/whole'].post.responses[422].content)).toEqual(['application/json']);
    expect(['ErrorEnvelope', 'ProblemDetails'].map((name) => name in components.schemas)).toEqual([true, false]);
    for (const errorFormats of [[], ['xml'], 'json'])
      expect(() => createVersionedDocuments(app.nest, config, { errorFormats })).toThrow('"errorFormats" must list');
  });

  test('bodies appear as the routes read them', () => {
    const { Show, ShowPartial, AccountJoin, AccountEdit } = documents[2].components.schemas;
    expect(['PATCH /partial', 'POST /join', 'PUT /edit'].map(bodyOf)).toEqual([
      ref('ShowPartial'),
      ref('AccountJoin'),
      { type: 'array', items: ref('AccountEdit') },
    ]);
    expect([Show.required, Show.properties.seats, Show.properties.grid]).toEqual([
      ['title'],
      { type: 'object', additionalProperties: ref('Seat') },
      { type: 'array', items: { type: 'array', items: ref('Seat') } },
    ]);
    expect(ShowPartial).toEqual({ type: 'object', properties: { ...Show.properties, base: { type: 'string' } } });
    expect([Object.keys(AccountJoin.properties), AccountJoin.required, AccountEdit.required]).toEqual([
      ['title'],
      ['title'],
      ['row'],
    ]);
    expect(bodyOf('POST /wrapped')).toEqual({ anyOf: [ref('Wrapped'), ref('Seat')] });
    const base = { type: 'boolean' };
    expect(bodyOf('POST /keyed').anyOf).toEqual([
      { type: 'object', properties: { show: ref('Seat'), base }, required: ['show'] },
      { allOf: [ref('Seat'), { type: 'object', properties: { base } }] },
    ]);
  });

  test('query, header and path parameters appear as the routes read them', () => {
    const deep = { in: 'query', style: 'deepObject', explode: true };
    expect(operation('GET /search').parameters).toEqual([
      { ...deep, name: 'seats', required: false, description: 'Where', schema: { allOf: [ref('Seat')] } },
      {
        in: 'query',
        name: 'grid',
        required: false,
        content: { 'application/json': { schema: { type: 'array', items: ref('Seat') } } },
      },
      { in: 'query', name: 'title', required: true, schema: { type: 'string' } },
    ]);
    expect(operation('DELETE /search').parameters.find(({ name }) => name === 'title').required).toBe(false);
    expect(operation('GET /named').parameters).toEqual([
      { ...deep, name: 'seats', required: true, schema: ref('Seat') },
    ]);
    expect(operation('GET /tenant').parameters).toMatchObject([
      { in: 'header', name: 'Trace', description: 'Mine' },
      { in: 'header', name: 'X-Tenant', required: true, schema: { type: 'integer' } },
    ]);
    expect(operation('GET /big/{id}').parameters[0].schema).toEqual({ type: 'integer', format: 'int64' });
  });

  test('names, until, a sunset, links, 405 and extensions are reflected', async () => {
    expect(operation('GET /posts').parameters[0].schema.enum).toEqual(['2', '2026-06-20']);
    expect([1, 2, 3].map((version) => '/posts' in documents[version].paths)).toEqual([true, true, false]);
    expect([codesOf('GET /posts', 1)[410], codesOf('GET /posts')[410]]).toEqual(['api_version_retired', undefined]);
    const retired = await app.get('/posts', { 'api-version': '1' });
    expect(operation('GET /posts', 1).responses[410].content[ACCEPTS[0]].examples.api_version_retired.value).toEqual(
      retired.json,
    );
    expect(retired.json.errors[0].link).toBe('https://example.com/api_version_retired');
    const { headers, content } = documents[2].components.responses.MethodNotAllowed;
    expect([Object.keys(headers), content[ACCEPTS[0]].schema.properties.errors.items.properties.code.enum]).toEqual([
      ['Allow'],
      [(await app.send('DELETE /posts')).json.errors[0].code],
    ]);
    expect(operation('GET /posts.{extension}').parameters.at(-1).schema.enum).toEqual(['json', 'xml']);
  });

  test('problem details tell a field named base from no field', async () => {
    const pointersOf = async (accept) =>
      [
        await app.send('POST /whole', { title: 'ab', base: 1 }, { accept }),
        await app.send('POST /whole', [], { accept }),
      ].map(({ json }) => json.errors[0].pointer);
    expect([await pointersOf(ACCEPTS[0]), await pointersOf(ACCEPTS[2])]).toEqual([
      ['base', 'base'],
      ['#/base', '#'],
    ]);
  });
});
