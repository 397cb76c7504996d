import { expect, test } from '@jest/globals';
import { IncomingMessage } from 'node:http';
import { bootError, describeApp, PLATFORMS } from '../support/app.js';
import { throwing } from '../support/throwing.js';

const UUID = expect.stringMatching(/^[\da-f-]{36}$/);
const IDS = {
  trace: () => 'trace-1',
  unsafe: () => 'a\r\nb: <c>',
  none: () => undefined,
  empty: () => '',
  promise: () => Promise.reject(new Error('late')),
  throws: () => JSON.parse('{'),
};
const asked = [];
const generate = (request) => {
  asked.push(request instanceof IncomingMessage);
  return IDS[request.headers['x-id']]();
};
const spec = { controllers: [throwing({ bug: () => new Error() })], options: { requestId: { generate } } };

describeApp('requestId.generate', spec, (app) => {
  test.each([
    ['trace', 'trace-1'],
    ['unsafe', 'abc'],
    ['none', UUID],
    ['empty', UUID],
    ['promise', UUID],
    ['throws', UUID],
  ])("is asked once, with Node's request: %s", async (name, id) => {
    const { headers, json } = await app.get('/throw/bug', { 'x-id': name });
    expect([headers['x-request-id'], json.meta.requestId, asked.splice(0)]).toEqual([id, id, [true]]);
  });

  test('is not asked where the client has sent an id', async () => {
    const { headers } = await app.get('/nope', { 'x-id': 'trace', 'x-request-id': 'r1' });
    expect([headers['x-request-id'], asked]).toEqual(['r1', []]);
  });
});

test('a generate that is no function stops the boot', async () => {
  expect(await bootError(PLATFORMS[0], { options: { requestId: { generate: 'uuid' as never } } })).toContain(
    '"requestId.generate" must be a function',
  );
});
