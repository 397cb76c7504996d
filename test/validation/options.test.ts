import { expect, test } from '@jest/globals';
import { ValidationPipe } from '@nestjs/common';
import { ErrorsMapper } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { Packed, received, spec } from './fixtures.js';

describeApp(
  'validation options',
  { ...spec, options: { validation: { status: 400, maxErrors: 2, maxDepth: 2, groups: ['create'] } } },
  (app) => {
    test('groups choose the rules and the permitted keys', async () => {
      expect(await app.errors('POST /staged', {})).toEqual([400, "name blank: Name can't be blank"]);
      await app.send('POST /staged', { name: 'a', id: 'x' });
      expect(received).toEqual({ name: 'a' });
    });

    test('limits', async () => {
      expect((await app.send('POST /items', [1, 2, 3])).json).toMatchObject({
        errors: [{ status: 400 }, { status: 400 }],
        meta: { truncated: true },
      });
      expect((await app.send('POST /trees', { child: { child: {} } })).json.errors[0].code).toBe('too_deep');
    });
  },
);

describeApp(
  'a stock ValidationPipe left in main.ts',
  { ...spec, setup: (app) => app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true })) },
  (app) => {
    test('changes nothing, and is named in no warning', async () => {
      await app.send('POST /packed', { the_word: 'hi' });
      expect([received.word, received.constructor]).toEqual(['hi!', Packed]);
      expect(await app.errors('POST /orders', {})).toEqual([422, "id blank: Id can't be blank"]);
      expect(app.bootWarnings.join()).not.toContain('ValidationPipe');
    });
  },
);

const stockPipe = new ValidationPipe({
  exceptionFactory: ErrorsMapper.exceptionFactory,
  whitelist: true,
  forbidNonWhitelisted: true,
});

describeApp(
  'validation: false',
  { ...spec, options: { validation: false }, setup: (app) => app.useGlobalPipes(stockPipe) },
  (app) => {
    test('exceptionFactory gives a stock pipe the same entries', async () => {
      expect(await app.errors('POST /named', { item: { qty: 0, x: 1 } })).toEqual([
        422,
        'x unpermitted_parameter: x is not a valid parameter.',
        'qty greater_than_or_equal_to: Qty must be greater than or equal to 1',
      ]);
      expect(await app.errors('POST /patch', { address: {} })).toEqual([
        422,
        "address.zip_code blank: Zip code can't be blank",
      ]);
    });

    test('arrayOf still validates', async () => {
      expect(await app.errors('POST /items', [{}])).toEqual([422, "0.qty blank: Qty can't be blank"]);
    });
  },
);
