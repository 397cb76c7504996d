import { beforeEach, expect, test } from '@jest/globals';
import { All, Controller, Get, Put } from '@nestjs/common';
import { Conditional, RespondTo, type ConditionalGet } from 'nestjs-rescue';
import { METHODS } from 'node:http';
import { describeApp } from '../support/app.js';

const lastModified = new Date('2026-01-01T00:00:00.500Z');
let version;
beforeEach(() => void (version = 1));

@Controller()
class Songs {
  @Get('song') @RespondTo('json', 'text') show(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ strongEtag: version });
    return `${version}`;
  }
  @Put('song') save(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ strongEtag: version, lastModified: version && lastModified });
    version = (version ?? 0) + 1;
  }
  @Put('asking') ask(@Conditional() conditional: ConditionalGet) {
    return { isStale: conditional.isStale({ strongEtag: version }) };
  }
  @All('weak') weak(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ etag: version });
    return {};
  }
  @All('dated') dated(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ lastModified: version && lastModified });
    return {};
  }
  @Get('future') future(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ lastModified: '2999-01-01' });
    return {};
  }
}

describeApp('preconditions', { controllers: [Songs] }, (app) => {
  const tag = async (headers?) => (await app.get('/song', headers)).headers.etag;
  const put = async (headers, path = '/song') => (await app.send(`PUT ${path}`, undefined, headers)).status;

  test('a strong tag differs by format, and makes a read fresh', async () => {
    const [json, text] = [await tag(), await tag({ accept: 'text/plain' })];
    expect(json).toMatch(/^"[\w.-]{36}"$/);
    expect((await app.get('/song', { 'if-none-match': json })).status).toBe(304);
    expect((await app.get('/song', { 'if-none-match': text })).status).toBe(200);
  });

  test('of two writes with one tag, the second is refused and changes nothing', async () => {
    const headers = { 'if-match': `"other", ${await tag({ accept: 'text/plain' })}` };
    const first = await app.send('PUT /song', undefined, headers);
    expect([first.status, first.headers.etag, first.headers['last-modified']]).toEqual([200, undefined, undefined]);
    expect(await app.errors('PUT /song', undefined, headers)).toEqual([
      412,
      'base precondition_failed: Precondition Failed',
    ]);
    expect([version, await put(headers, '/asking'), (await app.get('/song', headers)).status]).toEqual([2, 412, 412]);
  });

  test('If-Match compares strongly, and If-None-Match weakly', async () => {
    const weak = `W/${await tag()}`;
    expect([await put({ 'if-match': weak }), await put({ 'if-none-match': weak })]).toEqual([412, 412]);
  });

  test.each([
    [{}, 1, 200],
    [{ 'if-match': '*' }, 1, 200],
    [{ 'if-match': '*' }, undefined, 412],
    [{ 'if-match': '' }, 1, 412],
    [{ 'if-none-match': '*' }, 0, 412],
    [{ 'if-none-match': '*' }, undefined, 200],
    [{ 'if-none-match': '*' }, null, 200],
    [{ 'if-none-match': '"other"' }, 1, 200],
    [{ 'if-unmodified-since': 'Thu, 01 Jan 2026 00:00:00 GMT' }, 1, 200],
    [{ 'if-unmodified-since': 'Wed, 31 Dec 2025 23:59:59 GMT' }, 1, 412],
    [{ 'if-unmodified-since': 'Wed, 31 Dec 2025 23:59:59 GMT', 'if-match': '*' }, 1, 200],
    [{ 'if-unmodified-since': 'never' }, 1, 200],
  ])('a write with %j on the state %s is %s', async (headers, state, status) => {
    version = state;
    expect(await put(headers)).toBe(status);
  });

  test('a weak tag never satisfies If-Match, and rules a write out in If-None-Match', async () => {
    const { etag } = (await app.get('/weak')).headers;
    for (const tag of [etag, etag.slice(2)])
      expect([await put({ 'if-match': tag }, '/weak'), await put({ 'if-none-match': tag }, '/weak')]).toEqual([
        412, 412,
      ]);
    version = 2;
    expect(await put({ 'if-none-match': etag }, '/weak')).toBe(200);
  });

  test.each([
    [{ 'if-match': '*' }, 1, 200],
    [{ 'if-match': '*' }, undefined, 412],
    [{ 'if-match': '"other"' }, 1, 412],
    [{ 'if-none-match': '*' }, 1, 412],
    [{ 'if-none-match': '*' }, undefined, 200],
    [{ 'if-modified-since': 'Thu, 01 Jan 2026 00:00:00 GMT' }, 1, 200],
  ])('without a strong tag, a write with %j on the state %s is %s', async (headers, state, status) => {
    version = state;
    expect([await put(headers, '/weak'), await put(headers, '/dated')]).toEqual([status, status]);
  });

  test("a write's response has no validator of the state before it", async () => {
    const { etag } = (await app.get('/weak')).headers;
    expect((await app.send('PUT /weak')).headers.etag).not.toBe(etag);
    expect((await app.send('PUT /dated')).headers['last-modified']).toBeUndefined();
  });

  test.each([
    ['Thu, 01 Jan 2026 00:00:00 GMT', 304, 200],
    ['Thursday, 01-Jan-26 00:00:00 GMT', 304, 200],
    ['Thu Jan  1 00:00:00 2026', 304, 200],
    ['Wed Dec 31 23:59:59 2025', 200, 412],
    ['Wed, 31 Dec 2025 23:59:60 GMT', 200, 412],
    ['Thursday, 01-Jan-60 00:00:00 GMT', 304, 200],
    ['Friday, 31-Dec-99 00:00:00 GMT', 200, 412],
    ...['0', '2030', '2030-01-01T00:00:00Z', 'Sat, 30 Feb 2030 00:00:00 GMT', 'tue, 01 jan 2030 00:00:00 gmt'].map(
      (text) => [text, 200, 200],
    ),
    ['Tue, 01 Jan 2030 00:00:00 GMT, Tue, 01 Jan 2030 00:00:00 GMT', 200, 200],
  ])('with the date %s, a read is %s and a write %s', async (date, read, write) => {
    expect((await app.get('/dated', { 'if-modified-since': date })).status).toBe(read);
    expect(await put({ 'if-unmodified-since': date }, '/dated')).toBe(write);
  });

  test("a future Last-Modified is the response's Date", async () => {
    const { headers } = await app.get('/future');
    expect(headers['last-modified']).toBe(headers.date);
    expect(new Date(headers.date).getFullYear()).toBeLessThan(2999);
  });
});

// Node's parser knows QUERY only in later releases, so the method is set behind it.
const asQuery = (request) => (request.method = 'QUERY');

describeApp(
  'QUERY',
  {
    controllers: [Songs],
    setup(nest) {
      if (METHODS.includes('QUERY')) {
        // Early releases of Fastify 5 route it only when told.
        const server = nest.getHttpAdapter().getInstance();
        if (server.supportedMethods?.includes('QUERY') === false) server.addHttpMethod('QUERY', { hasBody: true });
        return;
      }
      nest.useGlobalGuards({
        canActivate(context) {
          const request = context.switchToHttp().getRequest();
          return !!asQuery(request.raw ?? request);
        },
      });
    },
  },
  (app) => {
    test('is conditional as GET is', async () => {
      const line = `${METHODS.includes('QUERY') ? 'QUERY' : 'POST'} /weak`;
      const { etag } = (await app.send(line, {})).headers;
      expect(await app.send(line, {}, { 'if-none-match': etag })).toMatchObject({ status: 304, text: '' });
      expect((await app.send(line, {}, { 'if-none-match': '"other"' })).status).toBe(200);
    });
  },
);
