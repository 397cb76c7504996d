import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { after, before } from 'node:test';
import { eventually, freePort, ROOT, send, summary } from './kit.js';

/** The sample app, started as the README says, for the tests of one file. */
export function useSampleApp() {
  const sample = {
    port: 0,
    /** All that it has printed. */
    output: '',
    url: (path) => `http://127.0.0.1:${sample.port}${path}`,
    send: (line, body?, headers?) => send(sample.port, line, body, headers),
    errors: async (line, body?, headers?) => summary(await sample.send(line, body, headers)),
  };
  let child;
  before(async () => {
    sample.port = await freePort();
    const { NODE_ENV: _, ...env } = process.env;
    child = spawn('npm', ['start'], {
      cwd: join(ROOT, 'sample-app'),
      env: { ...env, PORT: String(sample.port) },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (sample.output += chunk));
    await eventually(() => sample.send('GET /artists'));
  });
  // The whole group, as npm starts a shell that starts Node.
  after(() => process.kill(-child.pid));
  return sample;
}
