import { expect, test } from '@jest/globals';
import { Catch } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';
import { TeapotError, Things, answering, conflict } from '../support/things.js';

@Catch(TeapotError)
class GlobalFilter {
  catch = answering('global').catch;
}

const reported = [];

describeApp(
  'every place of failure',
  {
    options: { reporters: [(error) => reported.push(error)] },
    controllers: [Things],
    providers: [{ provide: APP_FILTER, useClass: GlobalFilter }],
    configure: (consumer) => consumer.apply(conflict).forRoutes('middleware'),
    setup: (app) => app.enableCors({ origin: ['https://app.example'] }),
  },
  (app) => {
    test.each(['guard', 'pipe', 'interceptor', 'observable', 'middleware'])('%s', async (place) => {
      expect(await app.errors(`GET /${place}`)).toEqual([409, 'base conflict: Here']);
    });

    test('a guard that says no', async () => {
      expect(await app.errors('GET /denied')).toEqual([403, 'base forbidden: Forbidden resource']);
    });

    test('the serializer', async () => {
      expect(await app.errors('GET /serializer')).toEqual(INTERNAL_ERROR);
    });

    test('the parser, which quotes nothing of the body', async () => {
      expect(await app.errors('POST /echo', '{"password": secret}')).toEqual([
        400,
        'base invalid_json: The request body is not valid JSON',
      ]);
      expect(await app.errors('POST /echo', { a: 'x'.repeat(1_100_000) })).toEqual([
        413,
        'base payload_too_large: Payload Too Large',
      ]);
      expect(app.logs.join()).not.toContain('secret');
    });

    test('an unknown route, without its query string', async () => {
      expect(await app.errors('DELETE /nope?token=secret')).toEqual([
        404,
        'base not_found: No route matches DELETE /nope',
      ]);
    });

    test('a malformed URL', async () => {
      // Fastify's router answers it by itself.
      const reply = await app.get('/items/%E0%A4%A');
      expect([reply.status, reply.json.errors?.[0].code]).toEqual([
        400,
        app.platform === 'fastify' ? undefined : 'bad_request',
      ]);
    });

    test("the client's headers stay and the success body's go", async () => {
      const { headers, text } = await app.get('/download?cache=public,max-age=60', { origin: 'https://app.example' });
      expect(headers).toMatchObject({
        'access-control-allow-origin': 'https://app.example',
        vary: 'Origin, Accept',
        'retry-after': '5',
        'www-authenticate': 'Basic',
        'set-cookie': ['a=1'],
        'content-type': 'application/json; charset=utf-8',
        'content-length': String(text.length),
      });
      expect(
        ['content-disposition', 'content-encoding', 'etag', 'last-modified', 'cache-control'].filter(
          (name) => name in headers,
        ),
      ).toEqual([]);
      expect((await app.get('/download?cache=private,no-store')).headers['cache-control']).toBe('private,no-store');
    });

    test.each([
      ['half', 'half'],
      ['broken-file', 'half'],
      ['events', 'data: one'],
    ])('after the first byte of /%s the connection is cut', async (path, start) => {
      reported.length = 0;
      const { complete, text } = await app.get(`/${path}`);
      expect([complete, text.includes(start), text.includes('secret')]).toEqual([false, true, false]);
      expect(reported.map((error) => error.message)).toEqual(['secret']);
      expect(app.logged(`error GET /${path} 500`)).toHaveLength(1);
    });

    test('a response that was already whole stays whole', async () => {
      expect(await app.get('/whole')).toMatchObject({ complete: true, text: 'whole' });
      expect(app.logged('error')).toHaveLength(1);
    });

    test('a file that cannot be opened', async () => {
      expect(await app.errors('GET /missing-file')).toEqual(INTERNAL_ERROR);
      expect((await app.get('/missing-file')).headers['content-disposition']).toBeUndefined();
    });

    test("the app's typed filters keep their errors, without a warning", async () => {
      expect([(await app.get('/teapot')).json, (await app.get('/local')).json]).toEqual([
        { by: 'global' },
        { by: 'local' },
      ]);
      expect(app.bootWarnings).toEqual([]);
    });

    test("@NativeErrors keeps Nest's bodies, and a bug is still logged and reported once", async () => {
      reported.length = 0;
      expect((await app.get('/native')).json).toEqual({ statusCode: 404, message: 'Plain', error: 'Not Found' });
      expect((await app.get('/native-bug')).json).toEqual({ statusCode: 500, message: 'Internal server error' });
      expect([app.logged('error').length, reported.length]).toEqual([1, 1]);
    });
  },
);
