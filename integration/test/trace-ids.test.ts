import { test } from 'node:test';
import { expect, PLATFORMS, run } from './support/kit.js';

test("the request id is the id of OpenTelemetry's trace, whether it is new or the caller's", async () => {
  const output = await run(`${import.meta.dirname}/support`, [process.execPath, 'traced-app.js']);
  const results = output.match(/^\{.*/gm).map((line) => JSON.parse(line));
  expect(results.map(({ platform }) => platform)).toEqual(PLATFORMS);
  for (const { ids, traces } of results) {
    expect(traces).toEqual([expect.stringMatching(/^[\da-f]{32}$/), 'ab'.repeat(16)]);
    expect(ids).toEqual(traces);
  }
});
