import { build } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { PACKAGE } from '../support/kit.js';
import type { Change } from './changes.js';

const NEST = join(PACKAGE, 'node_modules/@nestjs');
export const VERSION = JSON.parse(readFileSync(join(NEST, 'core/package.json'), 'utf8')).version;

const ADAPTERS = {
  express:
    "import { ExpressAdapter } from '@nestjs/platform-express'; export const adapter = () => new ExpressAdapter();",
  node: "import { NodeAdapter } from '@nestjs/platform-node'; export const adapter = () => new NodeAdapter();",
  // Only an instance of the app's own lacks Nest's constraint for versions.
  fastify: `import { FastifyAdapter } from '@nestjs/platform-fastify'; import fastify from 'fastify';
    export const adapter = ({ hasModule }) => new FastifyAdapter(hasModule ? fastify() : undefined);`,
};

/** Nest loads these where they are installed. An app has only its own. */
const OPTIONAL = { rpc: '@nestjs/microservices', ws: '@nestjs/websockets' };

/** Left out of the bundles, so that they are loaded at most once. */
const SHARED = [
  ...[
    'express',
    'fastify',
    '@fastify/*',
    'multer',
    'rxjs',
    'reflect-metadata',
    'class-*',
    'file-type',
    'socket.io',
    'ws',
  ],
  ...[
    'graphql',
    'graphql-*',
    '@graphql-tools/*',
    '@apollo/*',
    '@as-integrations/*',
    'ts-morph',
    'chokidar',
    'es-toolkit',
  ],
  ...['@grpc/*', 'kafkajs', 'mqtt', 'nats', '@nats-io/*', 'ioredis', 'yaml', 'amqplib', 'amqp-connection-manager'],
];

const PACKAGES = ['common', 'core', 'microservices', 'websockets', 'graphql', 'apollo'].concat(
  ['socket.io', ...Object.keys(ADAPTERS)].map((name) => `platform-${name}`),
);
const SOURCES = PACKAGES.flatMap((name) =>
  readdirSync(join(NEST, name), { recursive: true })
    .filter((file) => file.endsWith('.js') && !file.includes('node_modules'))
    .map((file) => [`${name}/${file}`, readFileSync(join(NEST, name, file), 'utf8')]),
);

function changedFiles({ files = /./, edits = [] }: Partial<Change>) {
  const changed = new Map<string, string>();
  for (const [file, source] of SOURCES.filter(([name]) => files.test(name))) {
    const edited = edits.reduce((text, [from, to]) => text.replaceAll(from, to), source);
    if (edited !== source) changed.set(join(NEST, file), edited);
  }
  return changed;
}

/** Bundles an app with a changed Nest, minified. The result boots it, and gives its answers or its boot's error. */
export async function appWith(change: Partial<Change>) {
  const { app = 'http', platform = 'express' } = change;
  const changed = changedFiles(change);
  const absent = Object.values(OPTIONAL).filter((name) => name !== OPTIONAL[app]);
  const filter = new RegExp(`^(${[...changed.keys()].join('|')})$`);
  const { outputFiles } = await build({
    stdin: { contents: `export * from './${app}-app.js'; ${ADAPTERS[platform]}`, resolveDir: import.meta.dirname },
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
    external: [...SHARED, ...absent],
    plugins: [
      { name: 'change', setup: ({ onLoad }) => onLoad({ filter }, ({ path }) => ({ contents: changed.get(path) })) },
    ],
  });
  const module = { exports: {} };
  compileFunction(outputFiles[0].text, ['module', 'require'])(module, (name: string) => {
    if (!absent.some((prefix) => name.startsWith(prefix))) return createRequire(import.meta.url)(name);
    throw Object.assign(new Error(`Cannot find module '${name}'`), { code: 'MODULE_NOT_FOUND' });
  });
  const { answersOf, adapter } = module.exports;
  return (kind) => answersOf(adapter(kind), kind).catch((error) => error.message);
}
