import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { expect, folder, PACKAGE, ROOT, run, withApp } from './support/kit.js';
import { filesOf, programOf } from './support/page-programs.js';
import { expectTranscript } from './support/transcripts.js';

const PROGRAMS = join(PACKAGE, 'dist/manual');

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, name: basename(path, '.md'), markdown: readFileSync(join(ROOT, path), 'utf8') }))
  .filter(({ markdown }) => /^```(?:ts|console)$/m.test(markdown));

// What `nest new` writes for Nest 12.
const compilerOptions = {
  module: 'nodenext',
  target: 'es2023',
  types: ['node'],
  isolatedModules: true,
  emitDecoratorMetadata: true,
  experimentalDecorators: true,
  skipLibCheck: true,
  strict: true,
  strictPropertyInitialization: false,
};

test("the manual's examples compile", async () => {
  mkdirSync(PROGRAMS, { recursive: true });
  for (const { name, markdown } of pages) writeFileSync(join(PROGRAMS, `${name}.ts`), programOf(markdown));
  writeFileSync(join(PROGRAMS, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  expect(await run(PACKAGE, ['node_modules/.bin/tsc', '--project', PROGRAMS])).toBe('');
});

for (const { path, name, markdown } of pages) {
  test(`the examples in ${path} do what it says`, async () => {
    process.chdir(folder());
    for (const [file, content] of filesOf(markdown)) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
    }
    const { steps, tests } = await import(join(PROGRAMS, `${name}.js`));
    const { beforeAll, afterAll, ...ownTests } = tests;
    expect(steps.length + Object.keys(ownTests).length).toBeGreaterThan(0);

    for (const { spec, transcript } of steps)
      await withApp('express', spec, (app) => expectTranscript(transcript, app.port));
    for (const step of [beforeAll, ...Object.values(ownTests), afterAll]) await step?.();
  });
}
