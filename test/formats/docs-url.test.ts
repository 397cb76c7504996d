import { expect, test } from '@jest/globals';
import { ClientError } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { throwing } from '../support/throwing.js';

const shared = new ClientError({ code: 'full', detail: 'Full', errors: [{ code: 'plain', detail: 'Plain' }] });
const link = 'https://example.com/errors?a&code=full';

function docsUrl(code) {
  if (code === 'not_found') throw new Error('no pages');
  return code === 'full' ? link : undefined;
}

describeApp('docsUrl', { controllers: [throwing({ full: () => shared })], options: { docsUrl } }, (app) => {
  const get = (accept) => app.get('/throw/full', { accept });

  test('is `link` in the envelope, and leaves the error as it was', async () => {
    expect((await get('application/json')).json.errors).toEqual([
      { status: 400, pointer: 'base', code: 'full', detail: 'Full', link },
      { status: 400, pointer: 'base', code: 'plain', detail: 'Plain' },
    ]);
    expect(shared.errors[0].link).toBeUndefined();
  });

  test('is `type` in problem details', async () => {
    const { json } = await get('application/problem+json');
    expect([json.type, ...json.errors.map(({ type }) => type)]).toEqual([link, link, undefined]);
  });

  test('is `links.type` in JSON:API', async () => {
    expect((await get('application/vnd.api+json')).json.errors.map(({ links }) => links)).toEqual([
      { type: link },
      undefined,
    ]);
  });

  test('is in XML and text', async () => {
    expect((await get('application/xml')).text).toContain(
      '<detail>Full</detail><link>https://example.com/errors?a&amp;code=full</link></error>',
    );
    expect((await get('text/plain')).text).toBe(`400 Bad Request\nFull (${link})\nPlain\n`);
  });

  test('that throws costs only the link', async () => {
    const { status, json } = await app.get('/nope', { accept: 'application/problem+json' });
    expect([status, json.type, app.logged('error docsUrl failed').length]).toEqual([404, 'about:blank', 1]);
  });
});
