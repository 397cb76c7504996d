import { expect, test } from '@jest/globals';
import { HttpException } from '@nestjs/common';
import { EXCEPTIONS_APP } from 'nestjs-rescue';
import { describeApp, folder } from '../support/app.js';
import { BROWSER } from '../support/http.js';
import { Brand, Branded, Statuses, circular, seen } from './fixtures.js';

circular.self = circular;

const publicPath = folder({
  '404.html': 'Lost',
  '404.de.html': 'Verirrt',
  '404.de-CH.html': 'Verloffe',
  'secret.html': 'secret',
});
const reported = [];

describeApp(
  'an exceptions app',
  {
    controllers: [Statuses],
    providers: [Brand],
    options: {
      exceptionsApp: Branded,
      publicPath,
      i18n: { locales: ['en', 'de', 'fr'] },
      reporters: [(_, { status }) => reported.push(status)],
    },
  },
  (app) => {
    test('is injected, provided as EXCEPTIONS_APP, and has the last word', async () => {
      const { status, headers, json } = await app.get('/status/403', {
        'x-request-id': 'r1',
        accept: 'application/xml',
      });
      expect([status, headers['x-brand'], json]).toEqual([403, 'acme', { codes: ['forbidden'] }]);
      expect(app.nest.get(EXCEPTIONS_APP)).toBeInstanceOf(Branded);
      expect({ ...seen, request: seen.request.url }).toEqual({
        exception: expect.any(HttpException),
        status: 403,
        errors: [{ status: 403, pointer: 'base', code: 'forbidden', detail: 'original' }],
        meta: {},
        format: 'xml',
        locale: 'en',
        requestId: 'r1',
        request: '/status/403',
      });
    });

    test('extends the default, or hands over to it', async () => {
      expect((await app.get('/status/404')).json.meta).toEqual({ brand: 'acme' });
      expect(await app.errors('GET /status/401')).toEqual([401, 'base unauthorized: original']);
    });

    test('PASS', async () => {
      const { status, text, headers } = await app.get('/status/410');
      expect([status, text, headers['content-type']]).toEqual([410, '', undefined]);
    });

    test('a 5xx of its making is reported', async () => {
      reported.length = 0;
      const { status, text, headers } = await app.get('/status/400');
      expect([status, text, headers['content-type'], reported]).toEqual([
        503,
        'plain',
        'text/plain; charset=utf-8',
        [503],
      ]);
    });

    test.each([
      [409, 'the app is broken'],
      [402, 'circular'],
      [405, 'An exceptions app returns'],
      [406, 'the status 42'],
      [408, 'bad name'],
    ])('the failsafe answers for %i', async (code, cause) => {
      const { status, text, headers } = await app.get(`/status/${code}`);
      expect([status, headers['content-type'], text.split('\n')[0]]).toEqual([
        500,
        'text/plain; charset=utf-8',
        '500 Internal Server Error',
      ]);
      expect(app.logged('error')).toEqual([expect.stringContaining('original'), expect.stringContaining(cause)]);
    });

    test.each([
      ['de-CH', 'Verloffe'],
      ['de-AT', 'Verirrt'],
      ['fr', 'Lost'],
      ['../secret', 'Lost'],
    ])('the static page for %s', async (language, page) => {
      const { status, text, headers } = await app.get('/nope', { ...BROWSER, 'accept-language': language });
      expect([status, text, headers['content-type']]).toEqual([404, page, 'text/html; charset=utf-8']);
    });
  },
);
