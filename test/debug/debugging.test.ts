import { afterEach, describe, expect, test } from '@jest/globals';
import { All, Controller, Get, Query } from '@nestjs/common';
import { ErrorRoute } from 'nestjs-rescue';
import { resolve } from 'node:path';
import { describeApp, folder, PLATFORMS, withApp } from '../support/app.js';
import { BROWSER, FORM } from '../support/http.js';

@Controller()
class Bugs {
  @All('bug') bug() {
    throw new TypeError('<script>boom</script>', { cause: new RangeError('root cause') });
  }
  @Get('echo') echo(@Query('text') text: string) {
    throw new Error(text);
  }
  @Get('songs/:id') song() {}
  @Get('artists') artists() {}
}
@Controller()
class Pages {
  @ErrorRoute(404) lost({ format }) {
    return format === 'html' ? { body: 'Lost' } : undefined;
  }
}

const controllers = [Bugs];
const hidden = `hush${process.pid}`;

for (const debugFormat of ['api', 'default'] as const) {
  describeApp(`debug off with '${debugFormat}'`, { controllers, options: { debugFormat } }, (app) => {
    test.each([
      BROWSER,
      { 'x-requested-with': 'XMLHttpRequest' },
      { accept: 'text/plain' },
      { accept: 'application/xml' },
    ])('nothing internal leaves for %j', async (headers) => {
      expect((await app.get('/bug', headers)).text).not.toMatch(/boom|root cause|TypeError|\.ts/);
    });
  });
}

describeApp("debug with 'api'", { controllers: [Bugs, Pages], options: { debug: true } }, (app) => {
  test('warns once at boot', () => {
    expect(app.bootWarnings).toEqual([expect.stringContaining('debug is on')]);
  });

  test('keeps the errors and adds meta.debug', async () => {
    const { json, headers } = await app.get('/bug');
    // In an app, the module's own frames are under node_modules. Here they are not.
    for (const { traces } of [json.meta.debug, ...json.meta.debug.causes])
      traces.application = traces.application.filter((frame) => !frame.includes(resolve('src')));
    const traces = {
      application: [expect.stringMatching(/^Bugs\.bug \(.*debugging\.test\.ts:\d+:\d+\)$/)],
      framework: expect.arrayContaining([expect.stringContaining('@nestjs/core')]),
    };
    expect(json.errors).toEqual([
      { status: 500, pointer: 'base', code: 'internal_server_error', detail: 'Internal Server Error' },
    ]);
    expect(json.meta.debug).toEqual({
      exception: 'TypeError',
      message: '<script>boom</script>',
      traces,
      causes: [{ exception: 'RangeError', message: 'root cause', traces }],
    });
    expect(headers['cache-control']).toBe('no-store');
  });

  test.each(['application/vnd.api+json', 'application/problem+json', 'application/xml', 'text/plain'])(
    'in %s too',
    async (accept) => {
      const { text, headers } = await app.get('/bug', { accept });
      expect([headers['content-type'].split(';')[0], text.includes('root cause')]).toEqual([accept, true]);
    },
  );

  test('the page shows the TypeScript around the throw, escaped', async () => {
    const { status, text } = await app.get('/bug', BROWSER);
    expect([
      status,
      /class="row thrown"[^>]*>(.*?)<span class="row"/.exec(text)[1].replace(/<.*?>/g, '').trim(),
    ]).toEqual([
      500,
      'throw new TypeError(&#39;&lt;script&gt;boom&lt;/script&gt;&#39;, { cause: new RangeError(&#39;root cause&#39;) });',
    ]);
    expect(text).not.toContain('<script');
  });

  test('the page masks secrets wherever the request has them', async () => {
    const headers = {
      ...BROWSER,
      authorization: `Bearer ${hidden}`,
      cookie: `a=${hidden}`,
      'x-api-key': hidden,
      referer: `https://example.com/?access_token=${hidden}&page=2`,
    };
    const replies = [
      await app.send(
        `POST /bug?apiKey=${hidden}`,
        { author: 'Ada', users: [{ password: hidden }], packed: JSON.stringify({ token: hidden }) },
        headers,
      ),
      await app.send('POST /bug', JSON.stringify({ password: hidden }), { ...headers, ...FORM }),
      await app.send('POST /bug', hidden, { ...headers, 'content-type': 'text/plain' }),
      await app.get(`/nope?token=${hidden}`, headers),
    ];
    expect(replies.map(({ text }) => [text.includes('[FILTERED]'), text.includes(hidden)])).toEqual(
      Array(4).fill([true, false]),
    );
    expect(replies[0].text).toMatch(/Ada[^]*page=2/);
  });

  test("a client's text cannot pose as a frame and have a file shown", async () => {
    const file = `${folder({ 'keys.js': `const key = '${hidden}';` })}/keys.js`;
    expect(
      (await app.get(`/echo?text=${encodeURIComponent(`x\n    at steal (${file}:1:1)`)}`, BROWSER)).text,
    ).not.toContain(hidden);
  });

  test("an unknown route gets the nearest routes, before the app's own page", async () => {
    const { text } = await app.get('/sogns/7', BROWSER);
    expect(/Nearest routes.*?<th scope="row">(.*?)<\/th><td>(.*?)</.exec(text).slice(1)).toEqual([
      'GET /songs/:id',
      'Bugs.song',
    ]);
  });
});

describeApp("debug with 'default'", { controllers, options: { debug: true, debugFormat: 'default' } }, (app) => {
  test('the page for all, and plain text for XHR', async () => {
    expect((await app.get('/bug', { accept: 'application/json' })).text).toMatch(/^<!doctype html>/);
    expect((await app.get('/bug', { 'x-requested-with': 'XMLHttpRequest' })).text).toMatch(
      /^500 Internal Server Error\nInternal Server Error\n\nTypeError: <script>boom<\/script>\n {4}at Bugs\.bug[^]*Caused by RangeError: root cause/,
    );
  });
});

describe.each(PLATFORMS)('when debug is on with %s', (platform) => {
  const isOn = async (app, headers?) => 'debug' in (await app.get('/bug', headers)).json.meta;
  afterEach(() => void (process.env.NODE_ENV = 'test'));

  test.each([
    ['development', true],
    ['production', false],
    ['', false],
  ])('NODE_ENV "%s"', async (env, expected) => {
    process.env.NODE_ENV = env;
    expect(await withApp(platform, { controllers }, isOn)).toBe(expected);
  });

  test('a function decides for each request, and only true is yes', () => {
    const answers = { yes: () => true, no: () => false, promise: () => Promise.resolve(true), truthy: () => 'yes' };
    return withApp(
      platform,
      { controllers, options: { debug: (request) => answers[request.headers['x-answer']]() } },
      async (app) => {
        expect(
          await Promise.all([...Object.keys(answers), 'throws'].map((answer) => isOn(app, { 'x-answer': answer }))),
        ).toEqual([true, false, false, false, false]);
      },
    );
  });
});
