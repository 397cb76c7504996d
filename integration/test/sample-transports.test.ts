import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { eventually, expect, freePort, ROOT, run, send } from './support/kit.js';

const SAMPLE = join(ROOT, 'sample-transports');

test('the second example prints what its README says', async () => {
  const env = { ...process.env, PORT: String(await freePort()), TCP_PORT: String(await freePort()) };
  const app = spawn('npm', ['start'], { cwd: SAMPLE, env, detached: true });
  let log = '';
  for (const stream of [app.stdout, app.stderr]) stream.on('data', (chunk) => (log += chunk));
  try {
    await eventually(() => send(Number(env.PORT), 'GET /songs/1')).catch(() => Promise.reject(new Error(log)));
    const [, printed] = /```text\n(.*?)```/s.exec(readFileSync(join(SAMPLE, 'README.md'), 'utf8'));
    expect(await run(SAMPLE, ['npm', 'run', '--silent', 'ask'], { env })).toBe(printed);
    expect(log.match(/ 500 \(request .*hunter2/g)).toHaveLength(3);
  } finally {
    // The whole group, as npm starts a shell that starts Node.
    if (app.exitCode === null) process.kill(-app.pid);
  }
});
