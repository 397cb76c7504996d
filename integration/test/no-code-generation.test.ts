import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { expect, send } from './support/kit.js';

// Express and Fastify generate code themselves, so only this platform starts with the flag.
test('DTOs are validated where Node forbids generating code', async (context) => {
  const child = fork(join(import.meta.dirname, 'support/capped-app.js'), ['node'], {
    execArgv: ['--disallow-code-generation-from-strings'],
  });
  context.after(() => child.kill());
  const [port] = await Promise.race([once(child, 'message'), once(child, 'exit')]);

  const valid = await send(port, 'POST /dto', { items: [{ qty: 1, qyt: 2 }] });
  expect([valid.status, valid.json]).toEqual([201, { meta: { hints: ['items.0.qyt is not a valid parameter.'] } }]);
  const invalid = await send(port, 'POST /dto', { items: [{ qty: 1 }, { qty: 'x' }] });
  expect(invalid.json).toEqual({
    errors: [{ status: 422, pointer: 'items.1.qty', code: 'not_an_integer', detail: 'Qty must be an integer' }],
  });
});
