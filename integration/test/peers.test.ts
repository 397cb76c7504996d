import { test } from 'node:test';
import { expect, run } from './support/kit.js';
import { copyOfProject, install } from './support/npm.js';

const nest = (version) =>
  ['common', 'core', 'platform-express', 'platform-fastify', 'testing'].map((name) => `@nestjs/${name}@${version}`);

// The ends of the peer ranges. `npm test` itself runs on the Nest 12 of the lock file.
const PEERS = {
  'the oldest peers': [...nest('11.1.0'), '@nestjs/mapped-types@2', 'class-validator@0.14.1', 'rxjs@7.8.1'],
  'the newest Nest 11': [...nest('11'), '@nestjs/mapped-types@2'],
  'the oldest Nest 12': nest('12.0.1'),
};

for (const [name, packages] of Object.entries(PEERS)) {
  test(`the main suite passes with ${name}`, async () => {
    const project = await copyOfProject();
    await install(project, ['--no-save', '--ignore-scripts', '--legacy-peer-deps', ...packages]);
    expect(await run(project, ['npm', 'test', '--', '--no-colors'])).toMatch(/Tests: +(\d+) passed, \1 total/);
  });
}
