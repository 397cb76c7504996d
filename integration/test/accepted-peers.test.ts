// The slowest file. Its name sorts first, so that all others run beside it.
import { before, test } from 'node:test';
import { expect, run } from './support/kit.js';
import { copyOfProject, install } from './support/npm.js';

const nest = (version) =>
  ['common', 'core', 'platform-express', 'platform-fastify', 'testing'].map((name) => `@nestjs/${name}@${version}`);

// The ends of the peer ranges. `npm test` itself runs on the Nest 12 of the lock file.
const PEERS = {
  'the oldest peers': [
    ...nest('10.4.0'),
    ...['@nestjs/mapped-types@2', 'class-validator@0.14.1', 'rxjs@7.8.1', 'reflect-metadata@0.1.13'],
  ],
  'the oldest Nest 11': [...nest('11.0.10'), '@nestjs/mapped-types@2'],
  'the newest Nest 11': [...nest('11'), '@nestjs/mapped-types@2'],
  'the oldest Nest 12': nest('12.0.1'),
};

// Nest 10 is supported on Express alone.
const WITHOUT_FASTIFY = ['--testNamePattern', '^(?!.*(fastify|http/2))'];

// One folder for all, so that npm installs only what differs and Jest compiles each file once.
let project;
before(async () => void (project = await copyOfProject()));

for (const [name, packages] of Object.entries(PEERS)) {
  test(`the main suite passes with ${name}`, async () => {
    await install(project, ['--no-save', '--ignore-scripts', '--legacy-peer-deps', ...packages]);
    const isNest10 = packages.includes('@nestjs/core@10.4.0');
    const report = await run(project, ['npm', 'test', '--', '--no-colors', ...(isNest10 ? WITHOUT_FASTIFY : [])]);
    expect(report).toMatch(/Tests: +(?:\d{1,2} skipped, )?\d{3,} passed/);
  });
}
