import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { expect, folder, PACKAGE, run } from './support/kit.js';
import { install } from './support/npm.js';

// Its peer range ends at Nest 11, so its cases run in a package of their own.
test('nestjs-zod works with and without its pipe', async () => {
  const app = folder();
  const library = join(PACKAGE, 'node_modules/nestjs-rescue');
  const { dependencies } = JSON.parse(readFileSync(join(library, 'package.json'), 'utf8'));
  writeFileSync(join(app, 'package.json'), JSON.stringify({ private: true, type: 'module', dependencies }));
  await install(app, [
    ...['common', 'core', 'platform-express', 'platform-fastify'].map((name) => `@nestjs/${name}@11`),
    ...['nestjs-zod@5', 'zod@4', 'class-validator', 'class-transformer', 'expect'],
  ]);
  cpSync(library, join(app, 'node_modules/nestjs-rescue'), { recursive: true });
  for (const part of ['integration/test', 'test'])
    cpSync(join(PACKAGE, 'dist', part), join(app, 'dist', part), { recursive: true });

  const report = await run(app, [
    process.execPath,
    '--test',
    '--test-reporter=tap',
    'dist/integration/test/nest-11/nestjs-zod.cases.js',
  ]);
  expect(report).toMatch(/^# pass 32\n# fail 0$/m);
});
