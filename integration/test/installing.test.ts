import { transformFileSync } from '@swc/core';
import { hash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { before, describe, test } from 'node:test';
import { expect, folder, PACKAGE, ROOT, run } from './support/kit.js';
import { copyOfProject, install } from './support/npm.js';

const ANSWERS = JSON.stringify([
  {
    errors: [
      { status: 422, pointer: 'zip_code', code: 'blank', detail: "Zip code can't be blank" },
      { status: 422, pointer: 'line.qty', code: 'blank', detail: "Qty can't be blank" },
    ],
    meta: { hints: ['zip is not a valid parameter. Did you mean zip_code?'] },
  },
  { errors: [{ status: 402, pointer: 'base', code: 'later', detail: 'Come back later' }] },
  { errors: [{ status: 409, pointer: 'base', code: 'sold', detail: 'It went to Ada' }] },
]);

// What `nest new` writes for Nest 11.
const JEST = {
  moduleFileExtensions: ['js', 'json', 'ts'],
  rootDir: 'src',
  testRegex: '.*\\.spec\\.ts$',
  transform: { '^.+\\.(t|j)s$': 'ts-jest' },
  testEnvironment: 'node',
};

const APPS = [
  {
    nest: 11,
    type: 'commonjs',
    tools: ['typescript@5', '@nestjs/testing@11', 'jest@30', 'ts-jest@29', '@types/jest@30'],
  },
  { nest: 10, type: 'commonjs', tools: ['typescript@5', 'reflect-metadata@0.1'] },
  { nest: 12, type: 'module', tools: ['typescript@6.0'] },
];

const unpacked = folder();

function contentsOf(directory) {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => relative(directory, join(parentPath, name)));
  return Object.fromEntries(
    paths
      .filter((path) => !path.startsWith('node_modules'))
      .map((path) => [path, hash('sha1', readFileSync(join(directory, path)))]),
  );
}

const sources: Record<string, string> = {};

before(async () => {
  const repository = await copyOfProject();
  await run(repository, [
    'sh',
    '-c',
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test',
  ]);
  sources['a git URL'] = `git+file://${repository}`;

  const packed = folder();
  await run(ROOT, ['npm', 'pack', '--pack-destination', packed]);
  sources['npm pack'] = join(packed, readdirSync(packed)[0]);
  await run(unpacked, ['tar', '-xzf', sources['npm pack'], '--strip-components=1']);
});

test('every link of the README and the manual works in the tarball', () => {
  const pages = ['README.md', ...readdirSync(join(unpacked, 'docs')).map((name) => `docs/${name}`)];
  const targets = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) =>
      [...readFileSync(join(unpacked, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, file]) =>
        join(dirname(page), file),
      ),
    );
  expect(targets).toContain('docs/errors.md');
  expect(targets.filter((target) => !existsSync(join(unpacked, target)))).toEqual([]);
});

test('publint and attw are clean', async () => {
  expect(await run(PACKAGE, ['node_modules/.bin/publint', 'run', sources['npm pack'], '--strict'])).toContain(
    'All good',
  );
  expect(await run(PACKAGE, ['node_modules/.bin/attw', sources['npm pack'], '--no-definitely-typed'])).toContain(
    'No problems found',
  );
});

for (const { nest, type, tools } of APPS) {
  describe(`a Nest ${nest} app of type ${type}`, () => {
    const app = folder();
    const answers = async () => (await run(app, [process.execPath, 'dist/main.js'])).trim();

    before(async () => {
      cpSync(join(PACKAGE, 'consumer'), app, { recursive: true });
      writeFileSync(join(app, 'package.json'), JSON.stringify({ private: true, type, jest: JEST }));
      await install(app, [
        ...['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@${nest}`),
        '@types/node@20',
        ...tools,
      ]);
    });

    // A git install builds the package, which is slow. It gives the tarball's very files, so one app is enough.
    for (const source of nest === 11 ? ['a git URL', 'npm pack'] : ['npm pack']) {
      test(`installs from ${source} without the optional peer, compiles and answers`, async () => {
        rmSync(join(app, 'node_modules/nestjs-rescue'), { recursive: true, force: true });
        await install(app, ['--no-save', sources[source]]);
        expect(existsSync(join(app, 'node_modules/@nestjs/swagger'))).toBe(false);
        expect(contentsOf(join(app, 'node_modules/nestjs-rescue'))).toEqual(contentsOf(unpacked));
        await run(app, ['node_modules/.bin/tsc']);
        expect(await answers()).toBe(ANSWERS);
      });
    }

    test('answers the same when built with SWC', async () => {
      for (const name of ['main', 'ask', 'app.module']) {
        const { code } = transformFileSync(join(app, `src/${name}.ts`), {
          module: { type: type === 'module' ? 'es6' : 'commonjs' },
          jsc: {
            target: 'es2022',
            parser: { syntax: 'typescript', decorators: true },
            transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
            keepClassNames: true,
          },
        });
        writeFileSync(join(app, `dist/${name}.js`), code);
      }
      expect(await answers()).toBe(ANSWERS);
    });

    if (nest === 11) {
      test('passes under its default Jest set-up', async () => {
        expect(await run(app, ['env', `ANSWERS=${ANSWERS}`, 'node_modules/.bin/jest'])).toContain('1 passed, 1 total');
      });
    }

    if (nest === 11) {
      for (const range of ['11.2.6', '^11.2.6']) {
        test(`leaves a locked @nestjs/swagger 11.2.6 alone under the range ${range}`, async () => {
          const read = (file) => JSON.parse(readFileSync(join(app, file), 'utf8'));
          await install(app, ['--save-exact', '@nestjs/swagger@11.2.6']);
          await run(app, ['npm', 'pkg', 'set', `dependencies.@nestjs/swagger=${range}`]);
          await install(app, [sources['npm pack']]);
          expect(read('package.json').dependencies['@nestjs/swagger']).toBe(range);
          expect(read('node_modules/@nestjs/swagger/package.json').version).toBe('11.2.6');
          expect(await answers()).toBe(ANSWERS);
          await run(app, ['npm', 'uninstall', '--no-audit', '--prefer-offline', 'nestjs-rescue', '@nestjs/swagger']);
        });
      }
    }

    // openapi-releases.test.ts covers Swagger on Nest 10.
    if (nest === 10) return;

    test('nestjs-rescue/swagger works once its peer is there', async () => {
      await install(app, ['--no-save', sources['npm pack'], `@nestjs/swagger@${nest}`]);
      const script = `
        const load = (name) => ${type === 'module' ? 'import' : 'require'}(name);
        (async () => {
          const [{ NestFactory }, { AppModule }, swagger] = [await load('@nestjs/core'), await load('./dist/app.module.js'), await load('nestjs-rescue/swagger')];
          const documents = swagger.createVersionedDocuments(await NestFactory.create(AppModule, { logger: false }), { openapi: '3.0.0', info: { title: 'a', version: '1' } });
          console.log(Object.values(documents).map(({ paths }) => paths['/'].get.operationId + ' ' + Object.keys(paths['/'].post.responses)).join('; '));
        })();`;
      expect((await run(app, [process.execPath, '-e', script])).trim()).toBe(
        'Orders_first 201,400,413,415,422,500; Orders_second 201,400,413,415,422,500',
      );
    });
  });
}
