import { build } from 'esbuild';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { promisify } from 'node:util';
import webpack from 'webpack';
import { expect, folder, PACKAGE, run } from './support/kit.js';

const APP = join(import.meta.dirname, 'bundled/app.js');
const CATALOG = join(PACKAGE, 'consumer/errors.yml');
const BUN = join(PACKAGE, 'node_modules/.bin/bun');

// What Nest loads only where an app uses it. The bundles run in a folder that has no node_modules.
const UNUSED = ['@nestjs/microservices', '@nestjs/websockets', '@fastify/static', '@fastify/view'];

const REQUIRE =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

const esbuild = (options) => async (directory) => {
  const outfile = join(directory, 'app.mjs');
  const common = { bundle: true, platform: 'node', format: 'esm', banner: { js: REQUIRE }, logLevel: 'error' };
  await build({ entryPoints: [APP], outfile, external: UNUSED, ...common, ...options });
  return [process.execPath, outfile];
};

const BUNDLERS = {
  'esbuild --minify': esbuild({ minify: true }),
  'esbuild --minify --main-fields=module,main': esbuild({ minify: true, mainFields: ['module', 'main'] }),
  async 'webpack with no externals'(directory) {
    const stats = await promisify(webpack)({
      entry: APP,
      target: 'node',
      // This package's tsconfig.json maps nestjs-rescue to its types.
      resolve: { tsconfig: false },
      mode: 'production',
      // esbuild and Bun test minified names, in a tenth of Terser's time.
      optimization: { minimize: false },
      output: { path: directory, filename: 'app.cjs', asyncChunks: false },
      plugins: [
        new webpack.IgnorePlugin({ checkResource: (name) => UNUSED.some((unused) => name.startsWith(unused)) }),
      ],
    });
    expect(stats.compilation.errors.map(({ message }) => message)).toEqual([]);
    return [process.execPath, join(directory, 'app.cjs')];
  },
  async 'bun build --minify'(directory) {
    const outfile = join(directory, 'app.js');
    const externals = UNUSED.flatMap((name) => ['--external', name]);
    await run(PACKAGE, [BUN, 'build', APP, '--target=bun', '--minify', '--outfile', outfile, ...externals]);
    return [BUN, '--no-install', outfile];
  },
};

const answersOf = async (command, directory) => JSON.parse(await run(directory, [...command, CATALOG]));

let unbundled;
before(async () => void (unbundled = await answersOf([process.execPath, APP], PACKAGE)));

test('the unbundled app answers as it should', () => {
  const { valid, invalid, list, upload, reported, ...others } = unbundled.express;
  expect(valid).toContain('"order":{"email":"a@example.com","zipCode":"1","lines":[{"qty":1}]},"areInstances":true');
  expect(invalid.match(/(?<="code":")\w+/g)).toEqual(['invalid', 'blank', 'inclusion', 'greater_than_or_equal_to']);
  expect([list, reported]).toEqual(['200 {"ids":[1,2]}', 1]);
  expect(upload).toContain('"pointer":"other"');
  expect(Object.values(others).map((answer) => parseInt(answer))).toEqual([
    422, 400, 400, 400, 429, 423, 409, 402, 500, 404,
  ]);
});

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  test(`${name} answers the same`, async () => {
    const directory = folder();
    expect(await answersOf(await bundle(directory), directory)).toEqual(unbundled);
  });
}
