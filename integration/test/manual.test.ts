import { Body, Controller, Post, Query } from '@nestjs/common';
import { IsInt, IsNotEmpty } from 'class-validator';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { createFormControl } from 'react-hook-form';
import { expect, folder, PACKAGE, ROOT, run, withApp } from './support/kit.js';
import { filesOf, programOf, withUsualImports } from './support/page-programs.js';
import { expectTranscript } from './support/transcripts.js';

const PROGRAMS = join(PACKAGE, 'dist/manual');

const FORM_RECIPE = 'recipes-errors-beside-a-form-s-fields';

/** A page is one program, but each recipe has to run by itself. */
function examplesIn(path: string) {
  const markdown = readFileSync(join(ROOT, path), 'utf8');
  const name = basename(path, '.md');
  if (name !== 'recipes') return [{ name, markdown }];
  return markdown.split(/^## /m).map((recipe) => ({
    name: `${name}-${recipe.split('\n')[0].toLowerCase().replace(/\W+/g, '-')}`,
    markdown: recipe,
  }));
}

const examples = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .flatMap(examplesIn)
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
  rmSync(PROGRAMS, { recursive: true, force: true });
  mkdirSync(PROGRAMS, { recursive: true });
  for (const { name, markdown } of examples) {
    const program = programOf(markdown);
    writeFileSync(join(PROGRAMS, `${name}.ts`), name === 'README' ? program : withUsualImports(program));
  }
  writeFileSync(join(PROGRAMS, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  expect(await run(PACKAGE, ['node_modules/.bin/tsc', '--project', PROGRAMS])).toBe('');
});

for (const { name, markdown } of examples.filter(({ name }) => name !== FORM_RECIPE)) {
  test(`the examples in ${name} do what it says`, async () => {
    process.chdir(folder());
    for (const [file, content] of filesOf(markdown)) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
    }
    const { steps, tests } = await import(join(PROGRAMS, `${name}.js`));
    expect(steps.length + tests.length).toBeGreaterThan(0);

    for (const { spec, transcript } of steps)
      await withApp('express', spec, (app) => expectTranscript(transcript, app.port));
    for (const ownTest of tests) await ownTest();
  });
}

test("the recipe for a form puts an app's errors on React Hook Form's fields", async () => {
  class ArtistDto {
    @IsNotEmpty() name: string;
    @IsInt() year: number;
  }
  @Controller()
  class Artists {
    @Post() create(@Body() _artist: ArtistDto, @Query('name') _name: number) {}
  }
  const { submit } = await import(join(PROGRAMS, `${FORM_RECIPE}.js`));
  const { setError, getFieldState } = createFormControl();
  await withApp('express', { controllers: [Artists] }, (app) =>
    submit(`http://127.0.0.1:${app.port}/?name=x`, { name: '' }, ['name'], setError),
  );
  expect(getFieldState('name').error).toMatchObject({ type: 'blank', message: "Name can't be blank" });
  expect(getFieldState('root.server').error.message).toBe("Year can't be blank. Name is not a number");
});
