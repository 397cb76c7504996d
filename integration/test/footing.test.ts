// Each case bundles the module with a copy of Nest in which one internal has changed, minified.
import { build } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { compileFunction } from 'node:vm';
import { CHANGES, type Change } from './footing/changes.js';
import { expect, PACKAGE } from './support/kit.js';

const NEST = join(PACKAGE, 'node_modules/@nestjs');
const VERSION = JSON.parse(readFileSync(join(NEST, 'core/package.json'), 'utf8')).version;
const ADAPTERS = { express: 'ExpressAdapter', fastify: 'FastifyAdapter', node: 'NodeAdapter' };
const PACKAGES = ['common', 'core', ...Object.keys(ADAPTERS).map((name) => `platform-${name}`)];

// These would bring an unchanged Nest with them.
const ABSENT = ['@nestjs/microservices', '@nestjs/websockets'];
/** Loaded only once for all cases. */
const SHARED = ['express', 'fastify', '@fastify/*', 'multer', 'rxjs', 'reflect-metadata', 'class-*', 'file-type'];

function requireShared(name: string) {
  if (!ABSENT.some((absent) => name.startsWith(absent))) return createRequire(import.meta.url)(name);
  throw Object.assign(new Error(`Cannot find module '${name}'`), { code: 'MODULE_NOT_FOUND' });
}

const SOURCES = PACKAGES.flatMap((name) =>
  readdirSync(join(NEST, name), { recursive: true })
    .filter((file) => file.endsWith('.js') && !file.includes('node_modules'))
    .map((file) => [`${name}/${file}`, readFileSync(join(NEST, name, file), 'utf8')]),
);

function changedFiles({ files, edits }: Pick<Change, 'files' | 'edits'>) {
  const changed = new Map<string, string>();
  for (const [file, source] of SOURCES.filter(([name]) => files.test(name))) {
    const edited = edits.reduce((text, [from, to]) => text.replaceAll(from, to), source);
    if (edited !== source) changed.set(join(NEST, file), edited);
  }
  return changed;
}

async function appWith(changed: Map<string, string>, platform = 'express') {
  const filter = new RegExp(`^(${[...changed.keys()].join('|')})$`);
  const { outputFiles } = await build({
    stdin: {
      contents: `export * from './app.js'; export { ${ADAPTERS[platform]} as Adapter } from '@nestjs/platform-${platform}';`,
      resolveDir: join(import.meta.dirname, 'footing'),
    },
    ...{
      bundle: true,
      minify: true,
      write: false,
      platform: 'node',
      format: 'cjs',
      logLevel: 'error',
      tsconfigRaw: {},
    },
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
    supported: { 'dynamic-import': false },
    external: [...SHARED, ...ABSENT],
    plugins: [
      { name: 'change', setup: ({ onLoad }) => onLoad({ filter }, ({ path }) => ({ contents: changed.get(path) })) },
    ],
  });
  const module = { exports: {} };
  compileFunction(outputFiles[0].text, ['module', 'require'])(module, requireShared);
  const { answersOf, Adapter } = module.exports;
  return (kind) => answersOf(new Adapter(), kind).catch((error) => error.message);
}

const SERVED = [422, 'two'];

test('an unchanged copy of Nest serves both kinds of app', async () => {
  const answers = await appWith(new Map());
  for (const isScoped of [false, true]) expect(await answers({ isScoped, hasModule: true })).toEqual(SERVED);
});

for (const change of CHANGES) {
  test(`${change.name} is ${change.how}`, async () => {
    const answers = await appWith(changedFiles(change), change.platform);
    // Otherwise the change would be no refactoring.
    expect(await answers({ hasModule: false })).toEqual([400, 'two']);

    const stopped = `nestjs-rescue relies on Nest's ${change.name}, which is missing or has changed in Nest ${VERSION}. Upgrade nestjs-rescue, or use an earlier Nest.`;
    expect(await answers({ isScoped: true, hasModule: true })).toBe(stopped);
    expect(await answers({ hasModule: true })).toEqual(change.spares ? SERVED : stopped);
  });
}
