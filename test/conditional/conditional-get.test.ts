import { expect, test } from '@jest/globals';
import { All, Controller, Get, Header } from '@nestjs/common';
import { ApiVersion, Conditional, Rescuable, Rescue, type ConditionalGet } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';

const lastModified = new Date('2026-01-01T00:00:00.500Z');
const DATE = 'Thu, 01 Jan 2026 00:00:00 GMT';
let renders = 0;
const reported = [];

@Controller()
class Posts {
  @All('post') @Rescuable() show(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ etag: ['post', 1], lastModified });
    return { render: ++renders };
  }
  @Get('stale') stale(@Conditional() conditional: ConditionalGet) {
    return { isStale: conditional.isStale({ etag: 'a', public: true }) };
  }
  @Get('versioned') @ApiVersion(1) @Header('Cache-Control', 'max-age=60') versioned(
    @Conditional() conditional: ConditionalGet,
  ) {
    conditional.freshWhen({ etag: 'a' });
    return {};
  }
  @Rescue(Error, { status: 418 }) everything() {
    return {};
  }
}

describeApp(
  'conditional GET',
  { controllers: [Posts], options: { reporters: [(error) => reported.push(error)] } },
  (app) => {
    test('freshWhen sets the validators', async () => {
      expect((await app.get('/post')).headers).toMatchObject({
        etag: expect.stringMatching(/^W\/"[\w-]{27}"$/),
        'last-modified': DATE,
        'cache-control': 'private, max-age=0, must-revalidate',
      });
    });

    test('a fresh copy ends the handler with an empty 304 that nobody hears of', async () => {
      const { etag } = (await app.get('/post')).headers;
      const before = renders;
      for (const headers of [
        { 'if-none-match': `"x", ${etag}` },
        { 'if-none-match': '*' },
        { 'if-modified-since': DATE },
        { 'if-none-match': etag, 'cache-control': 'no-cache' },
      ]) {
        expect(await app.get('/post', headers)).toMatchObject({ status: 304, text: '', headers: { etag } });
      }
      expect([renders, app.logs, reported]).toEqual([before, [], []]);
    });

    test('If-None-Match decides alone', async () => {
      const { etag } = (await app.get('/post')).headers;
      expect((await app.get('/post', { 'if-none-match': '"x"', 'if-modified-since': DATE })).status).toBe(200);
      expect(
        (await app.get('/post', { 'if-none-match': etag, 'if-modified-since': new Date(0).toUTCString() })).status,
      ).toBe(304);
      expect((await app.get('/post', { 'if-modified-since': new Date(0).toUTCString() })).status).toBe(200);
    });

    test('only GET and HEAD are ever fresh', async () => {
      const statuses = await Promise.all(
        ['HEAD', 'PUT'].map(
          async (method) => (await app.send(`${method} /post`, undefined, { 'if-modified-since': DATE })).status,
        ),
      );
      expect(statuses).toEqual([304, 200]);
    });

    test('isStale', async () => {
      const { json, headers } = await app.get('/stale');
      expect([json, headers['cache-control']]).toEqual([{ isStale: true }, 'public, max-age=0, must-revalidate']);
      expect(await app.get('/stale', { 'if-none-match': headers.etag })).toMatchObject({ status: 304, text: '' });
    });

    test("the ETag differs by version, and the route's own lifetime stays", async () => {
      const { etag, 'cache-control': cacheControl } = (await app.get('/versioned')).headers;
      const statusAt = async (version) =>
        (await app.get('/versioned', { 'if-none-match': etag, 'api-version': version })).status;
      expect([await statusAt('1'), await statusAt('2'), cacheControl]).toEqual([304, 200, 'private, max-age=60']);
    });
  },
);
