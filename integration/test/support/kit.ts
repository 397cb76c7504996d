// These tests run on Node's own runner. Several of the libraries require() Nest 12, which Jest cannot do on Node 20.
// The root's helpers are compiled into this package, so they load this package's Nest.
import { execFile } from 'node:child_process';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { after, before, beforeEach, describe } from 'node:test';
import { promisify } from 'node:util';
import { PLATFORMS, removeFolders, TestApp, type AppSpec } from '../../../test/support/test-app.js';

export { expect } from 'expect';
export * from '../../../test/support/http.js';
export { folder, PLATFORMS, withApp } from '../../../test/support/test-app.js';

export const PACKAGE = join(import.meta.dirname, '../../../..');
export const ROOT = join(PACKAGE, '..');

process.on('exit', removeFolders);

export function describeApp(
  title: string,
  spec: AppSpec | ((platform: string) => AppSpec),
  tests: (app: TestApp) => void,
) {
  for (const platform of PLATFORMS) {
    describe(`${title} on ${platform}`, () => {
      const app = new TestApp(platform);
      before(() => app.start(typeof spec === 'function' ? spec(platform) : spec));
      beforeEach(() => void app.logs.splice(0));
      after(() => app.stop());
      tests(app);
    });
  }
}

/** Runs a program and returns all that it printed. A failure has that in its message. */
export async function run(cwd: string, [program, ...args]: string[], options = {}) {
  // What `npm run` and the test runner export would tie a child to this package.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_config_(local_prefix|prefix|install_links)|NODE_TEST_CONTEXT)$/.test(name),
    ),
  );
  try {
    const { stdout, stderr } = await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1e8, ...options });
    return stdout + stderr;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function eventually<T>(attempt: () => Promise<T>): Promise<T> {
  for (let triesLeft = 300; ; triesLeft--) {
    try {
      return await attempt();
    } catch (error) {
      if (triesLeft === 0) throw error;
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  }
}
