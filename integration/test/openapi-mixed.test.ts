import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Validator } from '@seriousme/openapi-schema-validator';
import { createVersionedDocuments } from 'nestjs-rescue/swagger';
import { test } from 'node:test';
import { Mixed, Payments } from './openapi/payments.js';
import { describeApp, expect } from './support/kit.js';

const config = new DocumentBuilder().build();
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const union = (card, bank) => ({
  oneOf: [ref(card), ref(bank)],
  discriminator: { propertyName: 'kind', mapping: { card: ref(card).$ref, bank: ref(bank).$ref } },
});

let document;
const setup = (nest) => void (document = createVersionedDocuments(nest, config)[1]);
const spec = { controllers: [Payments, Mixed], options: { validation: { strict: true } }, setup };

describeApp('OpenAPI', spec, (app) => {
  const operation = (line) => document.paths[line.split(/[ ?]/)[1]][line.split(' ')[0].toLowerCase()];
  const bodyOf = (line) => operation(line).requestBody.content['application/json'].schema;
  const contentOf = (line, status) => operation(line).responses[status].content['application/json'];
  const codesOf = (line, status) => contentOf(line, status).schema.properties.errors.items.properties.code.enum;

  test('the document is valid', async () => {
    expect(await new Validator().validate(JSON.parse(JSON.stringify(document)))).toEqual({ valid: true });
  });

  test('oneOf has a discriminator, and each class its value of the key', () => {
    const both = union('CardKindCard', 'BankKindBank');
    expect(['POST /payments', 'POST /payments/all', 'POST /order', 'PATCH /payment'].map(bodyOf)).toEqual([
      both,
      { type: 'array', items: both },
      { type: 'object', properties: { payment: both }, required: ['payment'] },
      union('CardPartialKindCard', 'BankPartialKindBank'),
    ]);
    const { CardKindCard, BankKindBank, CardPartialKindCard } = document.components.schemas;
    expect([CardKindCard, BankKindBank, CardPartialKindCard.required]).toEqual([
      {
        type: 'object',
        properties: { number: { type: 'string' }, kind: { type: 'string', enum: ['card'] } },
        required: ['number', 'kind'],
      },
      {
        type: 'object',
        properties: {
          kind: { type: 'string', enum: ['bank'], description: 'How to pay' },
          account_number: { type: 'number' },
        },
        required: ['kind', 'account_number'],
      },
      ['kind'],
    ]);
    expect(operation('GET /payment').parameters).toEqual([
      { in: 'query', name: 'number', required: false, schema: { type: 'string' } },
      { in: 'query', name: 'kind', required: true, schema: { type: 'string', enum: ['card', 'bank'] } },
      { in: 'query', name: 'account_number', required: false, schema: { type: 'number' } },
    ]);
  });

  test('a list of scalars has its type', () => {
    expect([bodyOf('POST /ids'), operation('GET /ids').parameters]).toEqual([
      { type: 'array', items: { type: 'number' } },
      [{ in: 'query', name: 'flags', required: true, schema: { type: 'array', items: { type: 'boolean' } } }],
    ]);
  });

  test("a field has the client's name", () => {
    const { Stage, Club } = document.components.schemas;
    expect([Stage.required, Object.keys(Stage.properties), Object.keys(Club.properties)]).toEqual([
      ['stage_name'],
      ['stage_name'],
      ['door_code'],
    ]);
    expect([operation('GET /stages').parameters, operation('GET /stages/{stage_name}').parameters]).toEqual(
      ['query', 'path'].map((place) => [{ in: place, name: 'stage_name', required: true, schema: { type: 'string' } }]),
    );
  });

  test('the values of a rule with a message of its own stay hidden', () => {
    expect(JSON.stringify(document)).not.toContain('open-sesame');
    expect(document.components.schemas.Invitation.properties).toEqual({
      code: { type: 'string' },
      role: { type: 'string', enum: ['friend'] },
    });
  });

  test('the codes of unions and lists are exact', () => {
    expect(['POST /payments', 'POST /ids'].map((line) => codesOf(line, 422).join(' '))).toEqual([
      'blank inclusion invalid not_a_string not_an_integer not_an_object',
      'blank invalid not_a_number not_an_array not_an_object',
    ]);
  });

  const gig = { stage: { stage_name: 'a' } };
  for (const [line, body, status, code, headers] of [
    ['POST /payments', { kind: 'cash' }, 422, 'inclusion'],
    ['POST /payments', Buffer.from('{"kind":"\xe9"}', 'latin1'), 400, 'invalid_encoding'],
    ['POST /payments/all', {}, 422, 'not_an_array'],
    ['GET /ids?flags=x', undefined, 422, 'not_a_boolean'],
    ['GET /tags?tags[0][x]=1', undefined, 422, 'not_a_string'],
    ['GET /tags?tags=caf%E9', undefined, 400, 'invalid_encoding'],
    ['POST /gigs', gig, 422, 'is_booked'],
    ['POST /gigs', { ...gig, venue: { kind: 'barn' } }, 422, 'inclusion'],
    ['POST /gigs', { ...gig, tags: 'a' }, 422, 'not_an_array'],
    ['POST /gigs', { ...gig, isFree: {} }, 422, 'not_a_boolean'],
    ['GET /token', undefined, 422, 'invalid', { token: '%' }],
  ] as const) {
    test(`${line} answers ${code}, and lists it`, async () => {
      const reply = await app.send(line, body, headers);
      expect([reply.status, reply.json.errors?.map((entry) => entry.code)]).toEqual([status, [code]]);
      expect(codesOf(line, status)).toContain(code);
    });
  }

  test('@ApiErrors takes a description', () => {
    const value = { errors: [{ status: 409, pointer: 'base', code: 'sold_out', detail: 'All gone' }] };
    expect([codesOf('POST /payments', 409), contentOf('POST /payments', 409).examples]).toEqual([
      ['sold_out'],
      { sold_out: { value } },
    ]);
    expect(SwaggerModule.createDocument(app.nest, config).paths['/payments'].post.responses[409]).toMatchObject({
      content: { 'application/json': { examples: { sold_out: { value } } } },
    });
  });
});
