import { Body, Controller, Get, Post, Query, StandardSchemaValidationPipe } from '@nestjs/common';
import { test } from 'node:test';
import * as v from 'valibot';
import { z } from 'zod';
import { describeApp, expect } from './support/kit.js';

const VENDORS = {
  Zod: {
    person: z.object({
      first_name: z.string().min(2),
      zip_code: z.string().length(4).optional(),
      email: z.email().optional(),
      age: z.number().int().min(18, 'Adults only').optional(),
      score: z.number().gt(0).max(9).optional(),
      role: z.enum(['a', 'b']).optional(),
      tags: z.array(z.string()).max(1).optional(),
      lines: z.array(z.object({ quantity: z.number().optional() })).optional(),
      nick: z
        .string()
        .refine(async (nick) => nick !== 'root', 'Pick another')
        .optional(),
      extra: z.looseObject({}).optional(),
    }),
    renaming: z.object({ a: z.string() }).transform(({ a }) => ({ b: `${a}!` })),
    strict: z.strictObject({ name: z.string().optional(), inner: z.object({}).optional() }),
    union: z.union([z.object({ a: z.string() }), z.object({ b: z.string() })]),
    query: z.object({ page: z.coerce.number().int().default(1) }),
  },
  Valibot: {
    person: v.objectAsync({
      first_name: v.pipe(v.string(), v.minLength(2)),
      zip_code: v.optional(v.pipe(v.string(), v.length(4))),
      email: v.optional(v.pipe(v.string(), v.email())),
      age: v.optional(v.pipe(v.number(), v.integer(), v.minValue(18, 'Adults only'))),
      score: v.optional(v.pipe(v.number(), v.gtValue(0), v.maxValue(9))),
      role: v.optional(v.picklist(['a', 'b'])),
      tags: v.optional(v.pipe(v.array(v.string()), v.maxLength(1))),
      lines: v.optional(v.array(v.object({ quantity: v.optional(v.number()) }))),
      nick: v.optionalAsync(
        v.pipeAsync(
          v.string(),
          v.checkAsync(async (nick) => nick !== 'root', 'Pick another'),
        ),
      ),
      extra: v.optional(v.looseObject({})),
    }),
    renaming: v.pipe(
      v.object({ a: v.string() }),
      v.transform(({ a }) => ({ b: `${a}!` })),
    ),
    strict: v.strictObject({ name: v.optional(v.string()), inner: v.optional(v.object({})) }),
    union: v.union([v.object({ a: v.string() }), v.object({ b: v.string() })]),
    query: v.object({ page: v.optional(v.pipe(v.string(), v.transform(Number), v.number(), v.integer()), '1') }),
  },
};

for (const [vendor, schemas] of Object.entries(VENDORS)) {
  @Controller()
  class People {
    @Post('person') person(@Body({ schema: schemas.person }) body) {
      return body;
    }
    @Post('renaming') renaming(@Body({ schema: schemas.renaming }) body) {
      return body;
    }
    @Post('strict') strict(@Body({ schema: schemas.strict }) body) {
      return body;
    }
    @Post('union') union(@Body({ schema: schemas.union }) body) {
      return body;
    }
    @Get('query') query(@Query({ schema: schemas.query }) query) {
      return query;
    }
  }

  // With Nest's own pipe left in, which must not run the schema a second time.
  describeApp(
    vendor,
    { controllers: [People], setup: (app) => app.useGlobalPipes(new StandardSchemaValidationPipe()) },
    (app) => {
      const CASES = [
        [{ first_name: undefined }, "first_name blank: First name can't be blank"],
        [{ first_name: null }, "first_name blank: First name can't be blank"],
        [{ first_name: ['secret'] }, 'first_name not_a_string: First name must be a string'],
        [{ first_name: 'A' }, 'first_name too_short: First name is too short (minimum is 2 characters)'],
        [{ zip_code: '1' }, 'zip_code wrong_length: Zip code is the wrong length (should be 4 characters)'],
        [{ email: 'secret' }, 'email invalid: Email is not a valid email address'],
        [{ age: 'secret' }, 'age not_a_number: Age is not a number'],
        [{ age: 1.5 }, 'age not_an_integer: Age must be an integer'],
        [{ age: 3 }, 'age greater_than_or_equal_to: Adults only'],
        [{ score: 0 }, 'score greater_than: Score must be greater than 0'],
        [{ score: 10 }, 'score less_than_or_equal_to: Score must be less than or equal to 9'],
        [{ role: 'secret' }, 'role inclusion: Role is not included in the list. Allowed values: a, b'],
        [{ tags: ['a', 'b'] }, 'tags too_long: Tags is too long (maximum is 1 item)'],
        [{ tags: [1] }, 'tags.0 not_a_string: Tags must be a string'],
        [{ lines: [{}, 'secret'] }, 'lines.1 not_an_object: Lines must be an object'],
        [{ nick: 'root' }, 'nick invalid: Pick another'],
      ];
      for (const [change, entry] of CASES) {
        test(entry, async () =>
          expect(await app.errors('POST /person', { first_name: 'Ada', ...change })).toEqual([422, entry]),
        );
      }

      test('no body is an empty object, and depth is limited', async () => {
        expect(await app.errors('POST /person')).toEqual([422, "first_name blank: First name can't be blank"]);
        expect((await app.send('POST /person', '['.repeat(99) + ']'.repeat(99))).json.errors[0].code).toBe('too_deep');
      });

      test('dropped keys get hints, also beside errors', async () => {
        const hints = [
          'zip is not a valid parameter. Did you mean zip_code?',
          'lines.0.qauntity is not a valid parameter. Did you mean lines.0.quantity?',
        ];
        const body = { zip: '1', lines: [{ qauntity: 1 }, { qauntity: 2 }], extra: { kept: 1 } };
        expect((await app.send('POST /person', { first_name: 'Ada', ...body })).json).toEqual({
          first_name: 'Ada',
          lines: [{}, {}],
          extra: { kept: 1 },
          meta: { hints },
        });
        expect((await app.send('POST /person', body)).json.meta).toEqual({ hints });
        expect((await app.send('POST /union', { b: 'x', c: 1 })).json).toEqual({
          b: 'x',
          meta: { hints: ['c is not a valid parameter.'] },
        });
      });

      test('a key that a transform has used is no stray', async () => {
        expect((await app.send('POST /renaming', { a: 'x' })).json).toEqual({ b: 'x!' });
      });

      test('a strict object raises', async () => {
        expect(await app.errors('POST /strict', { nmae: 1 })).toEqual([
          400,
          'nmae unpermitted_parameter: nmae is not a valid parameter. Did you mean name?',
        ]);
      });

      test('a strict object names its own key, however many others are dropped', async () => {
        const inner = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`stray${i}`, 1]));
        expect(await app.errors('POST /strict', { inner, other: 1 })).toEqual([
          400,
          'other unpermitted_parameter: other is not a valid parameter.',
        ]);
      });

      test('a query', async () => {
        expect((await app.get('/query?page=2')).json).toEqual({ page: 2 });
        expect((await app.get('/query?page=x')).json.errors).toEqual([
          { status: 422, pointer: 'page', location: 'query', code: 'not_a_number', detail: 'Page is not a number' },
        ]);
      });
    },
  );
}
