import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { expect, folder, PACKAGE, run } from './support/kit.js';
import { install } from './support/npm.js';

const NEST = ['common', 'core', 'microservices', 'websockets'];
const PLATFORMS = ['express', 'fastify', 'socket.io', 'ws'].map((name) => `platform-${name}`);
const OTHERS = [
  ...['@nestjs/graphql@13', '@nestjs/apollo@13', '@nestjs/mercurius@13', 'graphql@16', 'graphql-ws@6', 'mercurius@16'],
  ...['@apollo/server@5', '@as-integrations/express5@1', '@as-integrations/fastify@3', 'ws@8', 'socket.io-client@4'],
  ...['@grpc/grpc-js@1', '@grpc/proto-loader', 'protobufjs', 'class-validator', 'class-transformer', 'expect'],
];
const FILES = ['graphql', 'microservices', 'grpc', 'websockets', 'transports-validation'];

test('the tests of GraphQL, TCP, gRPC and WebSockets pass on Nest 11', async () => {
  const app = folder();
  const library = join(PACKAGE, 'node_modules/nestjs-rescue');
  const { dependencies } = JSON.parse(readFileSync(join(library, 'package.json'), 'utf8'));
  writeFileSync(join(app, 'package.json'), JSON.stringify({ private: true, type: 'module', dependencies }));
  await install(app, ['--ignore-scripts', ...[...NEST, ...PLATFORMS].map((name) => `@nestjs/${name}@11`), ...OTHERS]);
  cpSync(library, join(app, 'node_modules/nestjs-rescue'), { recursive: true });
  for (const part of ['dist/integration/test', 'dist/test', 'test/transports'])
    cpSync(join(PACKAGE, part), join(app, part), { recursive: true });

  const files = FILES.map((name) => `dist/integration/test/${name}.test.js`);
  const report = await run(app, [process.execPath, '--test', '--test-reporter=tap', ...files]);
  expect(report).toMatch(/^# pass \d{2,}\n# fail 0$/m);
});
