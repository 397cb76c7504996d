import { expect, test } from '@jest/globals';
import { Controller, NotFoundException, Post, Req } from '@nestjs/common';
import { upstreamErrors } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';
import { throwing } from '../support/throwing.js';

// What is forwarded of a reply, and what is left alone. The real clients are in integration/.

@Controller()
class Gateway {
  /** A `ClientProxy` throws the parsed reply. */
  @Post() relay(@Req() { body }) {
    throw { status: 'error', message: 'Failed', statusCode: 422, ...body };
  }
}

const busy = (retryAfter) => new Response(null, { status: 429, headers: { 'retry-after': retryAfter } });
const DATE = 'Wed, 21 Oct 2026 07:28:00 GMT';
const controllers = [
  Gateway,
  throwing({
    seconds: () => busy('120'),
    date: () => new Error('Failed', { cause: busy(DATE) }),
    nonsense: () => busy('ask db.internal'),
    decided: () => new NotFoundException('No lyrics', { cause: busy('1') }),
    refused: () => Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED' }),
    pool: () => Object.assign(new Error('Operation timeout'), { name: 'TimeoutError' }),
    closed: () => new Error('Connection closed'),
    aborted: () => AbortSignal.abort().reason,
    nothing: () => null,
  }),
];
const entry = { status: 422, pointer: 'items.0.qty', code: 'too_short', detail: 'Too short' };
const options = { mappers: [upstreamErrors({ forward: [404, 'unprocessable_entity'] })] };

describeApp('upstreamErrors', { controllers, options }, (app) => {
  const relay = async (body) => (await app.send('POST /', body)).json;

  test('forwards the members of an entry, and nothing else', async () => {
    const known = { ...entry, location: 'query', meta: { count: 2 } };
    const errors = [
      { ...known, link: 'https://db.internal', stack: 'at x' },
      { ...entry, location: 'db.internal', meta: ['db.internal'] },
    ];
    expect(await relay({ errors, meta: { debug: 'db.internal', hints: ['x'] } })).toEqual({ errors: [known, entry] });
  });

  test('bounds what it forwards', async () => {
    const long = 'x'.repeat(3000);
    expect(await relay({ errors: [{ ...entry, pointer: long, detail: long, meta: { long } }] })).toEqual({
      errors: [{ ...entry, pointer: long.slice(0, 100), detail: long.slice(0, 1000) }],
    });
    const meta = { truncated: true };
    expect(await relay({ errors: Array(101).fill(entry) })).toEqual({ errors: Array(100).fill(entry), meta });
    expect(await relay({ errors: [entry], meta })).toEqual({ errors: [entry], meta });
  });

  test.each([
    [undefined],
    [[]],
    [['Too short']],
    [[entry, null]],
    [[{ ...entry, status: '422' }]],
    [[{ ...entry, status: 200 }]],
    [[{ ...entry, detail: { sql: 'SELECT' } }]],
    [[{ ...entry, pointer: undefined }]],
    [[{ ...entry, code: 'x'.repeat(101) }]],
    [[{ ...entry, code: 'not_found', detail: 'Keine Route passt zu GET /internal/songs' }]],
  ])('does not forward %j', async (errors) => {
    expect(await app.errors('POST /', { errors })).toEqual(INTERNAL_ERROR);
  });

  test('does not forward a status that is not listed', async () => {
    expect(await app.errors('POST /', { statusCode: 409, errors: [entry] })).toEqual(INTERNAL_ERROR);
  });

  test.each([
    ['seconds', '120'],
    ['date', DATE],
    ['nonsense', undefined],
  ])('passes on a Retry-After only if it is one: %s', async (name, expected) => {
    const { status, headers } = await app.get(`/throw/${name}`);
    expect([status, headers['retry-after']]).toEqual([503, expected]);
  });

  test("leaves the app's own answer alone", async () => {
    expect(await app.errors('GET /throw/decided')).toEqual([404, 'base not_found: No lyrics']);
  });

  test.each(['refused', 'pool', 'closed', 'aborted', 'nothing'])(
    'takes no look-alike for an upstream: %s',
    async (name) => {
      expect([await app.errors(`GET /throw/${name}`), app.logs.length]).toEqual([INTERNAL_ERROR, 1]);
    },
  );
});

test('a wrong option is refused', () => {
  expect(() => upstreamErrors({ forward: [200] })).toThrow('option "upstreamErrors.forward[0]" is wrong');
});
