import { expect, test } from '@jest/globals';
import { arrayOf } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { FORM, INTERNAL_ERROR } from '../support/http.js';
import { Address, Cat, Dog, Item, Loose, Names, Order, received, spec } from './fixtures.js';

describeApp('bodies', spec, (app) => {
  test('the handler gets real instances, defaults and nothing undeclared', async () => {
    const body = {
      id: 'a',
      address: { zip_code: '1', x: 1 },
      untyped: { qty: 3 },
      items: [{ qty: 1 }],
      bySku: { a: { qty: 2 } },
      labels: ['x'],
      due: '2026-01-01',
      extra: { any: [1] },
      role: 'admin',
      origin: 'forged',
    };
    await app.send('POST /orders', body);
    const item = (qty) => Object.assign(new Item(), { qty });
    expect(received).toStrictEqual(
      Object.assign(Object.create(Order.prototype), {
        id: 'a',
        address: Object.assign(new Address(), { zip: '1' }),
        untyped: item(3),
        items: [item(1)],
        bySku: new Map([['a', item(2)]]),
        labels: new Set(['x']),
        due: new Date('2026-01-01'),
        extra: { any: [1] },
        state: 'new',
        origin: 'api',
      }),
    );
  });

  test("pointers are the client's names, in declaration order, inherited fields first", async () => {
    const body = {
      state: 'x',
      tags: ['a', 1, null],
      bySku: { a: { qty: 0 } },
      items: [{ qty: 1 }, {}, [], 5, null],
      untyped: {},
      address: {},
    };
    expect(await app.errors('POST /orders', body)).toEqual([
      422,
      "id blank: Id can't be blank",
      "address.zip_code blank: Zip code can't be blank",
      "untyped.qty blank: Qty can't be blank",
      "items.1.qty blank: Qty can't be blank",
      'items.2 not_an_object: Items must be an object',
      'items.3 not_an_object: Items must be an object',
      "items.4 blank: Items can't be blank",
      'bySku.a.qty greater_than_or_equal_to: Qty must be greater than or equal to 1',
      'tags.1 not_a_string: Tags must be a string',
      "tags.2 blank: Tags can't be blank",
      'state inclusion: State is not included in the list. Allowed values: new, paid',
    ]);
  });

  test.each([
    [{ id: 'a', address: [{ zip_code: '1' }] }, 'address not_an_object: Address must be an object'],
    [{ id: 'a', address: 'x' }, 'address not_an_object: Address must be an object'],
    [{ id: 'a', items: 5 }, 'items not_an_array: Items must be an array'],
    [{ id: 'gift' }, "note blank: Note can't be blank"],
    [{ id: 'a', due: 'soon' }, 'due not_a_date: Due must be a date in ISO 8601, such as 2026-12-31'],
    [{ id: 1 }, 'id not_a_string: Id must be a string'],
    [[{ id: 'a' }], 'base not_an_object: Request body must be an object'],
    ['"text"', 'base not_an_object: Request body must be an object'],
    ['null', 'base not_an_object: Request body must be an object'],
    [undefined, "id blank: Id can't be blank"],
    ['', "id blank: Id can't be blank"],
  ])('%j is %s', async (body, entry) => {
    expect(await app.errors('POST /orders', body)).toEqual([422, entry]);
  });

  test('keys that would crash class-transformer or reach a prototype do neither', async () => {
    const { status } = await app.send(
      'POST /orders',
      '{"id":"a","constructor":1,"toString":1,"extra":{"constructor":{"x":1},"a":1},"labels":["x"]}',
    );
    expect([status, received.constructor, received.extra, String(received)]).toEqual([
      201,
      Order,
      { a: 1 },
      '[object Object]',
    ]);
    await app.send('POST /orders', '{"id":"b","__proto__":{"admin":true}}');
    expect([received.admin, ({} as never as { admin }).admin]).toEqual([undefined, undefined]);
  });

  test('a discriminator picks the class, and is no stray key', async () => {
    const { headers } = await app.send('POST /homes', {
      pets: [
        { kind: 'cat', lives: 9 },
        { kind: 'dog', barks: true },
      ],
    });
    expect([...received.pets.map((pet) => pet.constructor), headers['api-hints']]).toEqual([Cat, Dog, undefined]);
    expect(await app.errors('POST /homes', { pets: [{ kind: 'dog', lives: 9 }, null] })).toEqual([
      422,
      "pets.0.barks blank: Barks can't be blank",
      "pets.1 blank: Pets can't be blank",
    ]);
  });

  test('asynchronous rules are injected and keep their place in the order', async () => {
    expect(await app.errors('POST /signups', { name: 'taken', aliases: ['a', 'taken'], age: 'x' })).toEqual([
      422,
      'name is_free: That name is gone',
      'aliases.1 is_free: That name is gone',
      'age not_an_integer: Age must be an integer',
    ]);
  });

  test('asynchronous rules do not see blank or wrongly typed values', async () => {
    const { asked } = app.nest.get(Names);
    asked.length = 0;
    for (const body of [{}, { name: null }, { name: { $ne: 1 }, aliases: [1, 'fine'] }])
      await app.send('POST /signups', body);
    expect(asked).toEqual(['fine']);
  });

  test('rules that reject are one 500', async () => {
    expect(await app.errors('POST /signups', { name: 'boom', aliases: ['boom'] })).toEqual(INTERNAL_ERROR);
  });

  test("a @Transform's result is validated and stripped", async () => {
    await app.send('POST /packed', { the_word: 'hi', item: '{"qty":1,"admin":true}', later: 1 });
    expect([received.word, { ...received.item }, await received.later]).toEqual(['hi!', { qty: 1 }, 1]);
    expect(await app.errors('POST /packed', { item: '{}', later: 'x' })).toEqual([
      422,
      "item.qty blank: Qty can't be blank",
      'later not_an_integer: Later must be an integer',
    ]);
  });

  test('mapped types keep their rules', async () => {
    expect((await app.send('POST /patch', {})).status).toBe(201);
    expect(await app.errors('POST /patch', { age: 'x', address: {} })).toEqual([
      422,
      'age not_an_integer: Age must be an integer',
      "address.zip_code blank: Zip code can't be blank",
    ]);
  });

  test('a class with no rules passes untouched', async () => {
    await app.send('POST /loose', { a: 1 });
    expect([received, received instanceof Loose]).toEqual([{ a: 1 }, false]);
  });

  test('arrayOf', async () => {
    await app.send('POST /items', [{ qty: 1 }]);
    expect(received).toStrictEqual([Object.assign(new Item(), { qty: 1 })]);
    expect(await app.errors('POST /items', [{ qty: 1 }, {}, 1])).toEqual([
      422,
      "1.qty blank: Qty can't be blank",
      '2 not_an_object: Item must be an object',
    ]);
    expect(await app.errors('POST /items', {})).toEqual([422, 'base not_an_array: Request body must be an array']);
    expect(() => arrayOf(Loose)).toThrow('Loose has none');
  });

  test('a named part of the body keeps its name in the pointer', async () => {
    expect(await app.errors('POST /named', {})).toEqual([422, "item.qty blank: Qty can't be blank"]);
  });

  test('query and body are answered together', async () => {
    expect((await app.send('POST /both?page=x', {})).json.errors).toEqual([
      { status: 422, pointer: 'page', code: 'not_an_integer', detail: 'Page must be an integer', location: 'query' },
      { status: 422, pointer: 'qty', code: 'blank', detail: "Qty can't be blank" },
    ]);
  });

  test.each(['text/plain', 'application/xml', 'application/octet-stream', 'multipart/form-data; boundary=x'])(
    '%s is a 415',
    async (type) => {
      expect(await app.errors('POST /orders', '{"id":"a"}', { 'content-type': type })).toEqual([
        415,
        'base unsupported_media_type: The request body cannot be read in this media type. Send it as application/json',
      ]);
    },
  );

  test('JSON sent as a form gets one hint, which repeats none of it', async () => {
    const { status, json } = await app.send('POST /orders', '{"id":"secret","tags":["a&b"]}', FORM);
    expect([status, json.meta]).toEqual([
      422,
      { hints: ['The body looks like JSON but was sent as a form. Set the header Content-Type: application/json.'] },
    ]);
  });

  test('depth is limited to 64, also below an undeclared key', async () => {
    const nested = (key, depth) => `{"${key}":`.repeat(depth - 1) + '{}' + '}'.repeat(depth - 1);
    expect((await app.send('POST /trees', nested('child', 64))).status).toBe(201);
    for (const body of [nested('child', 65), nested('other', 5000)]) {
      expect(await app.errors('POST /trees', body)).toEqual([
        400,
        'base too_deep: The request is nested more than 64 levels deep',
      ]);
    }
  });

  test("a long key of the client's is cut in the pointer", async () => {
    expect(
      (await app.send('POST /orders', { id: 'a', bySku: { ['k'.repeat(50_000)]: {} } })).json.errors[0].pointer,
    ).toBe(`bySku.${'k'.repeat(100)}.qty`);
  });

  test('errors are limited to 100', async () => {
    const [exact, over] = [
      await app.send('POST /items', Array(100).fill({})),
      await app.send('POST /items', Array(101).fill({})),
    ];
    expect([exact.json.errors.length, exact.json.meta, over.json.errors.length, over.json.meta]).toEqual([
      100,
      undefined,
      100,
      { truncated: true },
    ]);
  });

  test('submitted values are in no detail and no log line', async () => {
    const { text } = await app.send('POST /orders?token=secret', {
      id: ['secret'],
      state: 'secret',
      due: 'secret',
      x: 'secret',
    });
    expect(app.logs).toHaveLength(1);
    expect(text + app.logs).not.toContain('secret');
  });

  test('a local ValidationPipe that chooses its own rules keeps its status', async () => {
    expect((await app.send('POST /own-rules', { id: 1 })).status).toBe(201);
    expect(await app.errors('POST /own-rules', {})).toEqual([400, "id blank: Id can't be blank"]);
  });

  test('ErrorsMapper by hand', async () => {
    expect(await app.errors('POST /manual', { id: 'a', address: {}, items: [{ qty: 0 }], tags: ['a', 1] })).toEqual([
      422,
      "orders.0.address.zip_code blank: Zip code can't be blank",
      'orders.0.items.0.qty greater_than_or_equal_to: Qty must be greater than or equal to 1',
      'orders.0.tags.1 not_a_string: Tags must be a string',
      'base invalid: And more',
    ]);
  });
});
