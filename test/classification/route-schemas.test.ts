import { expect, test } from '@jest/globals';
import { Controller, Post } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { withApp } from '../support/app.js';

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const schema = {
  body: object(
    {
      name: { type: 'string', minLength: 2 },
      'a/b': { enum: ['x', 'y'] },
      email: { type: 'string', format: 'email' },
      lines: { type: 'array', items: object({ qty: { type: 'integer', minimum: 1 } }, { required: ['qty'] }) },
    },
    { additionalProperties: false },
  ),
  querystring: object({ page: { type: 'integer' } }),
  params: object({ id: { type: 'integer' } }),
  headers: object({ 'x-tenant': { type: 'string', maxLength: 2 } }),
};

@Controller()
class Orders {
  @Post(':id') create() {}
}

const withSchema = (options, use) => {
  const adapter = new FastifyAdapter(options);
  adapter.getInstance().addHook('onRoute', (route) => void (route.schema = schema));
  return withApp('fastify', { controllers: [Orders], adapter }, use);
};

test("a Fastify route schema's failures have pointers, locations and codes", () =>
  withSchema({ ajv: { customOptions: { allErrors: true, removeAdditional: false } } }, async (app) => {
    const body = { name: 'a', 'a/b': 'z', email: 'secret', lines: [{ qty: 0 }, {}], colour: 1 };
    expect(await app.errors('POST /1', body)).toEqual([
      400,
      'colour unpermitted_parameter: colour is not a valid parameter.',
      'name too_short: Name is too short (minimum is 2 characters)',
      'a/b inclusion: A b is not included in the list. Allowed values: x, y',
      'email invalid: Email is not a valid email address',
      'lines.0.qty greater_than_or_equal_to: Qty must be greater than or equal to 1',
      "lines.1.qty blank: Qty can't be blank",
    ]);
    const placeOf = async (line, headers?) => {
      const [{ location, pointer, code }] = (await app.send(line, {}, headers)).json.errors;
      return `${location} ${pointer} ${code}`;
    };
    expect(await placeOf('POST /1?page=x')).toBe('query page not_an_integer');
    expect(await placeOf('POST /x')).toBe('path id not_an_integer');
    expect(await placeOf('POST /1', { 'x-tenant': 'abc' })).toBe('header x-tenant too_long');

    const { json } = await app.send('POST /1', { lines: Array(101).fill({}) });
    expect([json.errors.length, json.meta]).toEqual([100, { truncated: true }]);
  }));

test("Fastify's schemaErrorFormatter keeps its message", () =>
  withSchema({ schemaErrorFormatter: () => new Error('Check your order') }, async (app) => {
    expect(await app.errors('POST /1', { name: 'a' })).toEqual([400, 'name too_short: Check your order']);
  }));
