// How each contender validates a body. Each is loaded only in its own process.
import * as nest from '@nestjs/common';
import { isArray, isEmail, isIn, isInt, isString, max, maxLength, min } from 'class-validator';
import { Item, Order } from './orders.js';
import { Search } from './text-dtos.js';

const stock = () => ({ pipe: new nest.ValidationPipe({ transform: true, whitelist: true }) });

async function zod() {
  const { z } = await import('zod');
  const item = z.object({ sku: z.string(), qty: z.int().min(1), note: z.string().max(200).nullish() });
  return {
    pipe: new nest.StandardSchemaValidationPipe(),
    order: z.object({ email: z.email(), items: z.array(item) }),
    other: (i) => z.object({ [`name${i}`]: z.string().max(50), [`count${i}`]: z.int().min(0) }),
  };
}

async function arktype() {
  const { type } = await import('arktype');
  const item = type({ sku: 'string', qty: 'number.integer >= 1', 'note?': 'string <= 200 | null' });
  return {
    pipe: new nest.StandardSchemaValidationPipe(),
    order: type({ email: 'string.email', items: item.array() }),
    other: (i) => type({ [`name${i}`]: 'string <= 50', [`count${i}`]: 'number.integer >= 0' }),
  };
}

/** It checks the input in place, and makes no instances. */
async function ajv() {
  const { Ajv } = await import('ajv');
  const object = (properties, required) => ({ type: 'object', properties, required, additionalProperties: false });
  const note = { type: ['string', 'null'], maxLength: 200 };
  const item = object({ sku: { type: 'string' }, qty: { type: 'integer', minimum: 1 }, note }, ['sku', 'qty']);
  const email = { type: 'string', pattern: '^[^@\\s]+@[^@\\s]+\\.[^@\\s]+$' };
  const check = new Ajv({ allErrors: true, removeAdditional: true }).compile(
    object({ email, items: { type: 'array', items: item } }, ['email', 'items']),
  );
  return forOrders((body) => {
    if (check(body)) return body;
    throw new nest.BadRequestException(check.errors.map(({ instancePath, message }) => `${instancePath} ${message}`));
  });
}

/** The least that can be done with class-validator: the same instances, a look for stray keys, and its own functions. */
function floor() {
  return forOrders((body) => {
    const errors = [];
    const refuse = (pointer, code, detail) => errors.push({ status: 422, pointer, code, detail });
    const order = new Order();
    for (const key in body) if (key !== 'email' && key !== 'items') refuse(key, 'stray', 'Unknown');
    if (!isEmail((order.email = body.email))) refuse('email', 'invalid', 'Email is not a valid email address');
    if (!isArray(body.items)) refuse('items', 'not_an_array', 'Items must be an array');
    order.items = body.items.map((source, i) => {
      const item = new Item();
      for (const key in source) if (key !== 'sku' && key !== 'qty' && key !== 'note') refuse(key, 'stray', 'Unknown');
      if (!isString((item.sku = source.sku))) refuse(`items.${i}.sku`, 'not_a_string', 'Sku must be a string');
      if (!isInt((item.qty = source.qty))) refuse(`items.${i}.qty`, 'not_an_integer', 'Qty must be an integer');
      else if (!min(item.qty, 1)) refuse(`items.${i}.qty`, 'too_small', 'Qty must be greater than or equal to 1');
      if (source.note !== undefined && !(isString((item.note = source.note)) && maxLength(item.note, 200)))
        refuse(`items.${i}.note`, 'too_long', 'Note is too long');
      return item;
    });
    if (errors.length > 0) throw new nest.UnprocessableEntityException({ message: errors });
    return order;
  });
}

/** The floor, and the same for the search query. */
function minimum() {
  const { pipe } = floor();
  const toSearch = ({ q, page, limit, sort, tags }) => {
    const search = new Search();
    const isValid =
      isString((search.q = q.trim())) &&
      maxLength(search.q, 100) &&
      isInt((search.page = Number(page))) &&
      min(search.page, 1) &&
      isInt((search.limit = Number(limit))) &&
      min(search.limit, 1) &&
      max(search.limit, 100) &&
      isIn((search.sort = sort), ['name', 'price']) &&
      isArray((search.tags = tags)) &&
      tags.every(isString);
    if (!isValid) throw new nest.UnprocessableEntityException();
    return search;
  };
  return {
    pipe: { transform: (value, about) => (about.metatype === Search ? toSearch(value) : pipe.transform(value, about)) },
  };
}

function forOrders(validate) {
  return { pipe: { transform: (body, { metatype }) => (metatype === Order ? validate(body) : body) } };
}

/** Those that are not listed have no pipe of their own: `bare` and `rescue`. */
export const CONTENDERS = { stock, peer: stock, zod, arktype, ajv, floor, minimum };
