import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { codeBlocks } from '../../test/support/markdown.js';
import { describeClients } from './openapi/clients.js';
import { launchBrowser, NEEDS_BROWSER } from './support/chromium.js';
import { expect, ROOT } from './support/kit.js';
import { useSampleApp } from './support/sample-app.js';
import { expectTranscript } from './support/transcripts.js';

const sample = useSampleApp();

describeClients(sample);

describe('the sample app', () => {
  test('its boot warns of nothing but debugging, which development turns on', () => {
    expect(sample.output).toContain('successfully started');
    expect(sample.output.split('\n').filter((line) => line.includes('WARN'))).toEqual([
      expect.stringContaining('debug is on'),
    ]);
  });

  test('its own ?debug=off earns no hint, and another key does', async () => {
    const hintsOf = async (query) => (await sample.send(`GET /songs?${query}`)).headers['api-hints'];
    expect([await hintsOf('debug=off'), await hintsOf('colour=red')]).toEqual([
      undefined,
      '["colour is not a valid parameter."]',
    ]);
  });

  test('a handled error is reported', async () => {
    await sample.send('GET /home');
    expect((await sample.send('GET /incidents')).json[0]).toMatchObject({ handled: true, severity: 'warning' });
  });

  test('every curl in its README prints what it says', async () => {
    const blocks = codeBlocks(readFileSync(join(ROOT, 'sample-app/README.md'), 'utf8'));
    const transcripts = blocks.filter(({ language }) => language === 'console').map(({ code }) => code);
    await expectTranscript(transcripts.join(''), sample.port);
  });

  test('the key opens the guard, and a row in use stays', async () => {
    expect(await sample.errors('DELETE /artists/1', undefined, { 'x-api-key': 'demo' })).toEqual([
      409,
      'base restricted: Other records still refer to this record',
    ]);
  });

  test('versions, conditional GET and the reporter', async () => {
    const [first, second] = [
      await sample.send('GET /songs'),
      await sample.send('GET /songs', undefined, { 'api-version': '2' }),
    ];
    expect([first.json.length, second.json.meta]).toEqual([3, { total: 3 }]);
    const { etag } = (await sample.send('GET /songs/1')).headers;
    expect((await sample.send('GET /songs/1', undefined, { 'if-none-match': etag })).status).toBe(304);
    const { meta } = (await sample.send('GET /charts')).json;
    expect([meta.debug.causes[0].exception, (await sample.send('GET /incidents')).json[0].requestId]).toEqual([
      'SyntaxError',
      meta.requestId,
    ]);
  });

  test('it is strict', async () => {
    expect(
      await sample.errors('POST /songs/import', '{"rows":[{"title":"a","seconds":9007199254740993,"artist_id":1}]}'),
    ).toEqual([422, expect.stringMatching(/^rows\.0\.seconds not_an_integer/)]);
  });

  test('an import answers each of many bad rows, and stores all rows or none', async () => {
    const total = async () => (await sample.send('GET /songs', undefined, { 'api-version': '2' })).json.meta.total;
    const row = { title: 'Numbers', seconds: '199', artist_id: '2', released: 'false' };
    const rows = Array.from({ length: 300 }, (_, index) => (index % 2 ? { ...row, seconds: '0' } : row));
    const { errors } = (await sample.send('POST /songs/import', { rows })).json;
    expect([errors.length, errors.at(-1).pointer, await total()]).toEqual([150, 'rows.299.seconds', 3]);
    expect((await sample.send('POST /songs/import', { rows: [row, row] })).json.imported).toBe(2);
    expect([await total(), (await sample.send('GET /songs/5')).json]).toMatchObject([
      5,
      { seconds: 199, released: false },
    ]);
  });
});

describe('in Chromium', NEEDS_BROWSER, () => {
  let browser;
  before(async () => void (browser = await launchBrowser()));
  after(() => browser.close());

  /** Opens a page, and notes each script error and each request that would leave the app. */
  async function visit(path, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, ...options });
    const trouble = [];
    page
      .on('pageerror', (error) => trouble.push(error.message))
      .on('dialog', (dialog) => trouble.push(dialog.message()));
    await page.route(
      (url) => url.host !== `127.0.0.1:${sample.port}`,
      (route) => trouble.push(route.request().url()) && route.abort(),
    );
    const response = await page.goto(sample.url(path));
    return { page, trouble, status: response.status() };
  }

  const LOOKS = {
    light: { colorScheme: 'light' },
    dark: { colorScheme: 'dark' },
    phone: { viewport: { width: 375, height: 740 } },
  };
  const PAGES = [
    ['debug', '/charts?token=secret&week=51', 500, 'Error'],
    ['routes', '/sogns/1', 404, 'NotFoundException'],
    ['404', '/nope?debug=off', 404, 'This page is not on the set list'],
    ['500', '/charts?debug=off', 500, 'We hit a wrong note'],
  ];

  for (const [name, path, expectedStatus, heading] of PAGES) {
    for (const [look, options] of Object.entries(LOOKS)) {
      test(`the ${name} page, ${look}: self-contained, in its colours, and no wider than the screen`, async () => {
        const { page, trouble, status } = await visit(path, options);
        const layout = await page.evaluate(
          '({ overflow: document.documentElement.scrollWidth - innerWidth, background: getComputedStyle(document.body).backgroundColor })',
        );
        if (process.env.SCREENSHOTS)
          await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${look}.png`) });
        expect([status, await page.textContent('h1'), trouble]).toEqual([expectedStatus, heading, []]);
        expect(layout).toEqual({ overflow: 0, background: look === 'dark' ? 'rgb(20, 20, 22)' : 'rgb(246, 246, 244)' });
      });
    }
  }

  test('the debug page shows the TypeScript line, and unfolds the framework', async () => {
    const { page } = await visit('/charts?token=hush&x=<img src=x onerror=alert(1)>');
    expect((await page.locator('.thrown').first().textContent()).trim()).toBe(
      `throw new Error("This week's chart feed could not be read", { cause });`,
    );
    expect(await page.locator('summary').first().textContent()).toMatch(
      /^IncidentsController\.parseFeed src\/incidents\.ts:\d+$/,
    );
    const frame = page.locator('.framework li').first();
    expect(await frame.isVisible()).toBe(false);
    await page.locator('.framework summary').first().click();
    expect([
      await frame.isVisible(),
      await page.locator('img').count(),
      (await page.content()).includes('hush'),
    ]).toEqual([true, 0, false]);
  });

  test('Swagger UI switches versions, and its requests carry the version', async () => {
    const { page, trouble } = await visit('/docs');
    await page.locator('#operations-Songs-SongsController_listWithTotal').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    await page.getByRole('button', { name: 'Execute' }).click();
    await page.locator('.live-responses-table').getByText('"total"').waitFor();
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, 'swagger.png'), fullPage: true });
    await page.selectOption('#select', { label: 'Version 1' });
    await page.locator('#operations-Songs-SongsController_list').waitFor();
    expect([await page.locator('#operations-Songs-SongsController_listWithTotal').count(), trouble]).toEqual([0, []]);
  });
});
