import { expect, test } from '@jest/globals';
import { NotFoundException } from '@nestjs/common';
import { RecordNotFoundError } from 'nestjs-rescue';
import { Socket } from 'node:net';
import { bootError, describeApp, folder, PLATFORMS, withApp } from '../support/app.js';
import { BROWSER } from '../support/http.js';
import { throwing } from '../support/throwing.js';

// The page shows this file's source, so no secret is written out in it.
const HIDDEN = 'neddih'.toUpperCase();
const VISA = '4242'.repeat(4);
const AMEX = ['3782', '822463', '10005'];
const MASK = '[FILTERED]';

const having = (properties, options?) => () => Object.assign(new Error('Failed', options), properties);
const cycle = Object.fromEntries([...'abcdefghijlmnopqrstuvwxyz'].map((name) => [name, undefined]));
for (const name in cycle) cycle[name] = cycle;

const CASES: Record<string, [thrown: () => unknown, properties: unknown]> = {
  query: [having({ query: 'SELECT $1', parameters: [7] }), { query: 'SELECT $1', parameters: [7] }],
  bound: [
    having({ query: 'UPDATE users SET password=$1', parameters: [HIDDEN] }),
    { query: 'UPDATE users SET password=$1', parameters: MASK },
  ],
  inlined: [
    having({ sql: `INSERT INTO users (iban) VALUES ('it''s \\' ${HIDDEN}', 1234, 1)` }),
    { sql: `INSERT INTO users (iban) VALUES ('${MASK}', '${MASK}', 1)` },
  ],
  row: [having({ detail: `Failing row contains (1, ${HIDDEN}).` }), { detail: `Failing row contains ${MASK}` }],
  unique: [
    having({ detail: `Key (shop, email)=(1, ${HIDDEN}) already exists.`, hint: 'Key (id)=(1) already exists.' }),
    { detail: `Key (shop, email)=${MASK}`, hint: 'Key (id)=(1) already exists.' },
  ],
  names: [
    having({ token: HIDDEN, config: { url: `https://ada:${HIDDEN}@example.com/?key=${HIDDEN}`, iban: HIDDEN } }),
    { token: MASK, config: { url: `https://ada:${MASK}@example.com/?key=${MASK}`, iban: MASK } },
  ],
  cards: [having({ note: `paid with ${VISA}`, number: Number(VISA) }), { note: `paid with ${MASK}`, number: MASK }],
  unparsed: [having({ body: `pin ${HIDDEN}` }), { body: '[10 characters]' }],
  odd: [
    having({ id: 7n, at: new Date(0), raw: Buffer.alloc(3), link: new Socket(), inner: new RangeError('x'), run() {} }),
    { id: '7', at: '1970-01-01T00:00:00.000Z', raw: '[3 bytes]', link: '[Socket]', inner: 'RangeError: x' },
  ],
  getter: [
    () => Object.defineProperty(having({ a: 1 })(), 'b', { enumerable: true, get: () => JSON.parse('{') }),
    { a: 1 },
  ],
  nest: [() => new NotFoundException(), undefined],
  record: [() => new RecordNotFoundError('Song', { id: 7 }), { model: 'Song', conditions: { id: 7 } }],
};

const controllers = [
  throwing({
    ...Object.fromEntries(Object.entries(CASES).map(([name, [thrown]]) => [name, thrown])),
    cycle: having({ cycle }),
    caused: having({ step: '<b>' }, { cause: having({ query: 'SELECT 1', secret: HIDDEN })() }),
    declined: () => new NotFoundException(`No card ${VISA}`),
  }),
];
const options = { debug: true, filterParameters: ['iban'], editor: 'vscode' as const };

describeApp("an error's properties", { controllers, options }, (app) => {
  test.each(Object.keys(CASES))('in meta.debug: %s', async (name) => {
    expect((await app.get(`/throw/${name}`)).json.meta.debug.properties).toEqual(CASES[name][1]);
  });

  test('a cycle is cut short', async () => {
    const { json, text } = await app.get('/throw/cycle');
    expect([json.meta.debug.properties.cycle.z, text.length < 20_000]).toEqual(['[…]', true]);
  });

  test("the page has them, its cause's too, and the whole error as text", async () => {
    const { text } = await app.get('/throw/caused', BROWSER);
    expect(text).toContain('<th scope="row">step</th><td>&lt;b&gt;</td>');
    expect(text).toContain('<th scope="row">query</th><td>SELECT 1</td>');
    expect(/<pre class="data whole".*?>([^<]*)/.exec(text)[1].replace(/(\n {4}at .*)+/g, '\n…')).toBe(
      [
        'GET /throw/caused: 500 Internal Server Error in ThrowingController.raise\n',
        'Error: Failed\n  step: &lt;b&gt;\n…',
        `Caused by Error: Failed\n  query: SELECT 1\n  secret: ${MASK}\n…`,
      ].join('\n'),
    );
  });

  test('the page masks card numbers wherever they are, and no other numbers', async () => {
    const others = ['4242424242424241', '1700000000004', '2026-12-31'];
    const body = { a: Number(VISA), b: `2026 ${AMEX.join(' ')} 123`, c: AMEX.join('-'), [VISA]: 1, others };
    const headers = { ...BROWSER, referer: `https://example.com/?q=no%20${AMEX.join('%20')}&r=${AMEX.join('+')}` };
    const replies = [
      await app.send(`POST /throw/declined?note=${VISA}`, body, headers),
      await app.get(`/${VISA}`, BROWSER),
    ];
    for (const { text } of replies) expect(text).not.toMatch(new RegExp(`${VISA}|${AMEX.join('[ +%20-]+')}`));
    for (const number of others) expect(replies[0].text).toContain(`&quot;${number}&quot;`);
  });

  test("the page links the app's frames and the framework's", async () => {
    const { text } = await app.get('/throw/query', BROWSER);
    expect(text).toContain(
      `<a href="vscode://file${process.cwd()}/test/support/throwing.ts:8">test/support/throwing.ts:8</a>`,
    );
    expect(text).toMatch(/<li>.*?<a href="vscode:\/\/file\/[^"]*node_modules\/@nestjs\/core/);
  });
});

const root = folder({ 'a & b.js': '' });
const stack = ['Error: Failed', `own (${root}/a & b.js:3:1)`, `mapped (${root}/src/Driver.ts:1:1)`].join('\n    at ');

test.each([
  ['cursor', [`cursor://file${root}/a%20&amp;%20b.js:3`]],
  ['idea', [`idea://open?file=${encodeURIComponent(root)}%2Fa%20%26%20b.js&amp;line=3`]],
  [(file, line) => `x://"${file}#${line}`, [`x://&quot;${root}/a &amp; b.js#3`]],
  [() => JSON.parse('{'), []],
  [undefined, []],
])('the editor %p links the files that exist', (editor, links) => {
  const spec = {
    controllers: [throwing({ bug: having({ stack }) })],
    options: { debug: true, editor: editor as never },
  };
  return withApp(PLATFORMS[0], spec, async (app) => {
    const { text } = await app.get('/throw/bug', BROWSER);
    expect(Array.from(text.matchAll(/<a href="([^#].*?)"/g), ([, url]) => url)).toEqual(links);
    expect(text).toContain('1 framework frame<');
  });
});

test('an unknown editor stops the boot', async () => {
  expect(await bootError(PLATFORMS[0], { options: { editor: 'vscod' as never } })).toContain('Did you mean "vscode"?');
});
