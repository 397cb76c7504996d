import { test } from 'node:test';
import { expect, PLATFORMS, run } from './support/kit.js';

for (const platform of PLATFORMS) {
  test(`@sentry/nestjs as a reporter on ${platform} gets each 5xx once, and a fresh request fails no span`, async () => {
    const output = await run(`${import.meta.dirname}/support`, [
      process.execPath,
      '--import',
      './sentry-setup.js',
      'sentry-app.js',
      platform,
    ]);
    expect(JSON.parse(/^\{.*/m.exec(output)[0])).toEqual({
      statuses: [500, 404, 416, 404, 422, 304, 304, 500],
      handlerSpans: ['plain ok', 'plain ok', 'wrapped ok', 'wrapped ok', 'broken error', 'broken error'],
      events: [
        ['boom', 'r1', '/bug'],
        ['Broken', 'r1', '/broken'],
      ],
    });
  });
}
