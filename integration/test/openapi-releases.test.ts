import { cpSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { expect, folder, PACKAGE, run } from './support/kit.js';
import { install } from './support/npm.js';

const PROGRAM = join(import.meta.dirname, 'openapi/any-swagger.js');
const BUILD = join(PACKAGE, 'node_modules/nestjs-rescue');
const TOO_OLD = '6.3.0';
const RELEASES = { '10.4': [TOO_OLD, '7.0.0', '7.4.2', '8.1.1'], '11': ['11.0.0', '11.2.6'] };

const printed = async (project, program) => JSON.parse(await run(project, [process.execPath, program]));

/** All but what the releases of Swagger word differently by themselves. */
const essenceOf = ({ documents }) =>
  Object.values(documents).map(({ paths, components }) => ({
    components,
    operations: Object.entries(paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, { tags: _tags, ...operation }]) => [method, path, operation]),
    ),
  }));

let newest;
before(async () => void (newest = essenceOf(await printed(PACKAGE, PROGRAM))));

for (const [nest, releases] of Object.entries(RELEASES)) {
  describe(`on Nest ${nest}`, () => {
    const project = folder({ 'package.json': '{ "type": "module" }' });
    const modules = join(project, 'node_modules');

    before(async () => {
      const { dependencies } = JSON.parse(readFileSync(join(BUILD, 'package.json'), 'utf8'));
      await install(project, [
        ...[
          '--ignore-scripts',
          '--legacy-peer-deps',
          'class-validator',
          'class-transformer',
          'reflect-metadata',
          'rxjs',
        ],
        ...Object.entries(dependencies).map(([name, range]) => `${name}@${range}`),
        ...['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@${nest}`),
        ...releases.map((release) => `swagger-${release}@npm:@nestjs/swagger@${release}`),
      ]);
      for (const part of ['dist', 'package.json'])
        cpSync(join(BUILD, part), join(modules, 'nestjs-rescue', part), { recursive: true });
      cpSync(PROGRAM, join(project, 'main.js'));
    });

    for (const release of releases) {
      test(`@nestjs/swagger ${release} ${release === TOO_OLD ? 'is too old' : 'gives the same documents'}`, async () => {
        rmSync(join(modules, '@nestjs/swagger'), { recursive: true, force: true });
        renameSync(join(modules, `swagger-${release}`), join(modules, '@nestjs/swagger'));
        const result = printed(project, 'main.js');
        if (release === TOO_OLD) await expect(result).rejects.toThrow('needs @nestjs/swagger 7 or later');
        else expect(essenceOf(await result)).toEqual(newest);
      });
    }
  });
}
