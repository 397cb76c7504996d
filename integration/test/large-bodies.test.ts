import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { expect, FORM, PLATFORMS, send } from './support/kit.js';

const COUNT = 100_000;
const MAX_ANSWER_LENGTH = 100_000;
const TYPES = ['application/vnd.api+json', 'application/problem+json', 'application/xml', 'text/plain'];

const many = (make) => Array.from({ length: COUNT }, (_, i) => make(i)).join();
const longKey = (number) => `${number}`.padEnd(1024 * 1024, 'k');

// For each route: the status, the number of errors, and the number of hints.
const BODIES: Record<string, [body: string, Record<string, number[]>]> = {
  '100,000 stray keys': [
    `{${many((i) => `"stray${i}":1`)}}`,
    { dto: [201, 0, 20], strict: [400, 100, 0], zod: [201, 0, 20], 'zod-strict': [400, 100, 0] },
  ],
  'a stray key in each of 100,000 items': [
    `{"items":[${many(() => '{"qty":1,"qyt":1}')}]}`,
    { dto: [201, 0, 1], strict: [400, 1, 0], zod: [201, 0, 1] },
  ],
  'a stray key of 1 MB': [`{"${longKey(0)}":1}`, { dto: [201, 0, 1], strict: [400, 1, 0], zod: [201, 0, 1] }],
  'a key of 1 MB above an error': [`{"byName":{"${longKey(0)}":{}}}`, { dto: [422, 1, 0], zod: [422, 1, 0] }],
  '100,000 invalid items': [
    `{"items":[${many(() => '{"qty":"x"}')}]}`,
    { dto: [422, 100, 0], async: [422, 100, 0], zod: [422, 100, 0] },
  ],
  '100,000 levels of objects': [
    `${'{"a":'.repeat(COUNT)}1${'}'.repeat(COUNT)}`,
    { dto: [400, 1, 0], zod: [400, 1, 0] },
  ],
  '100,000 levels of arrays': [
    `{"items":${'['.repeat(COUNT)}${']'.repeat(COUNT)}}`,
    { dto: [400, 1, 0], zod: [400, 1, 0] },
  ],
};

// The same for the route /dto.
const pairs = (make) => Array.from({ length: COUNT }, (_, i) => make(i)).join('&');
const FORMS: Record<string, [body: string, number[]]> = {
  '100,000 bracketed items': [pairs((i) => `items[${COUNT - i}][qty]=1`), [201, 0, 0]],
  '100,000 invalid bracketed items': [pairs((i) => `items[${i}][qty]=x`), [422, 100, 0]],
  '100,000 bracketed strays': [pairs((i) => `stray${i}[a]=1`), [201, 0, 20]],
  '100,000 levels of brackets': [`items${'[a]'.repeat(COUNT)}=1`, [400, 1, 0]],
  '100,000 items as JSON in a field': [`items=[${many(() => '{"qty":1}')}]`, [201, 0, 0]],
  '100,000 levels as JSON in a field': [`items=${'['.repeat(COUNT)}${']'.repeat(COUNT)}`, [400, 1, 0]],
};

for (const platform of PLATFORMS) {
  describe(`with a heap of 256 MB on ${platform}`, () => {
    let child, port;
    before(async () => {
      child = fork(join(import.meta.dirname, 'support/capped-app.js'), [platform], {
        execArgv: ['--max-old-space-size=256'],
      });
      [port] = await once(child, 'message');
    });
    after(() => child.kill());

    for (const [name, [body, expected]] of Object.entries(FORMS)) {
      test(`a form of ${name}: a short answer`, async () => {
        const { status, json, text } = await send(port, 'POST /dto', body, FORM);
        expect([status, json.errors?.length ?? 0, json.meta?.hints?.length ?? 0]).toEqual(expected);
        expect(text.length).toBeLessThan(MAX_ANSWER_LENGTH);
      });
    }

    for (const [name, [body, routes]] of Object.entries(BODIES)) {
      for (const [route, expected] of Object.entries(routes)) {
        test(`${name} to /${route}: a short answer`, async () => {
          const { status, json, text } = await send(port, `POST /${route}`, body);
          expect([status, json.errors?.length ?? 0, json.meta?.hints?.length ?? 0]).toEqual(expected);
          expect(json.meta?.truncated).toBe(expected[1] === 100 ? true : undefined);
          expect(text.length).toBeLessThan(MAX_ANSWER_LENGTH);
        });
      }

      test(`${name}: short in the other formats and on the debug page`, async () => {
        const route = 'strict' in routes ? 'strict' : 'dto';
        for (const [query, accept] of [...TYPES.map((type) => ['', type]), ['?debug', 'text/html']]) {
          const { status, headers, text } = await send(port, `POST /${route}${query}`, body, { accept });
          expect([status, headers['content-type'].split(';')[0]]).toEqual([routes[route][0], accept]);
          expect(text.length).toBeLessThan(MAX_ANSWER_LENGTH);
        }
      });
    }
  });
}
