import { expect, test } from '@jest/globals';
import { bootError, describeApp, PLATFORMS } from '../support/app.js';
import { BROWSER } from '../support/http.js';
import { throwing } from '../support/throwing.js';

// The page shows this file's source, so no value is written out in it.
const HIDDEN = 'neddih'.toUpperCase();
const SHOWN = 'nwohs'.toUpperCase();
const RAILS = 'passw email secret token _key crypt salt certificate otp ssn cvv cvc'.split(' ');

const options = { debug: true, filterParameters: ['IBAN', /^pin$/g, 'card.code'] };

describeApp('filterParameters', { controllers: [throwing({ bug: () => new Error() })], options }, (app) => {
  const page = async (body, query = '', headers = {}) =>
    (await app.send(`POST /throw/bug${query}`, body, { ...BROWSER, ...headers })).text;

  test("masks Rails' default names", async () => {
    const text = await page(Object.fromEntries(RAILS.map((name) => [`a${name}z`, HIDDEN])));
    expect([text.includes(HIDDEN), text.includes('asaltz')]).toEqual([false, true]);
  });

  test("masks the app's names wherever they are, and no others", async () => {
    const body = {
      payer_iban: HIDDEN,
      items: [{ pin: HIDDEN }, { pin: HIDDEN, pinned: SHOWN }],
      card: [{ code: HIDDEN }],
      file: { code: SHOWN },
      json: JSON.stringify({ pin: HIDDEN }),
      nested: JSON.stringify({ card: { id: 1, code: HIDDEN } }),
    };
    const headers = { 'x-iban': HIDDEN, referer: `https://example.com/?pin=${HIDDEN}&card%5Bcode%5D=${HIDDEN}` };
    const text = await page(body, `?card[code]=${HIDDEN}&user[pin]=${HIDDEN}&code=${SHOWN}`, headers);
    expect([text.split(HIDDEN).length - 1, text.split(SHOWN).length - 1]).toEqual([0, 3]);
  });
});

test('a filter that is no name stops the boot', async () => {
  expect(await bootError(PLATFORMS[0], { options: { filterParameters: [''] } })).toContain(
    '"filterParameters[0]" must be a name or a RegExp',
  );
});
