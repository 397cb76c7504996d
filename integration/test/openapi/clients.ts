import { createClient } from '@hey-api/openapi-ts';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import openapiTypes, { astToString } from 'openapi-typescript';
import { codeBlocks } from '../../../test/support/markdown.js';
import { expect, PACKAGE, ROOT, run } from '../support/kit.js';

const PROJECT = join(PACKAGE, 'dist/clients');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const compilerOptions = {
  module: 'esnext',
  moduleResolution: 'bundler',
  target: 'es2023',
  types: [],
  jsx: 'react-jsx',
  strict: true,
  skipLibCheck: true,
};

/** Generates clients from the running sample's document, and compiles and runs the code that uses them. */
export function describeClients(sample) {
  describe("clients generated from the sample's document", () => {
    let complaints;
    before(async () => {
      const { json: document } = await sample.send('GET /docs/v2-json');
      rmSync(PROJECT, { recursive: true, force: true });
      mkdirSync(PROJECT, { recursive: true });
      await createClient({
        input: structuredClone(document),
        output: { path: join(PROJECT, 'hey'), importFileExtension: '.js' },
        logs: { level: 'silent', file: false },
      });
      const fetching = read('sample-app/client/add-artist.ts');
      const hey = fetching
        .replace(
          "import createClient from 'openapi-fetch';",
          "import { artistsControllerCreate } from './hey/index.js';",
        )
        .replace(
          "createClient<paths>({ baseUrl }).POST('/artists', { body })",
          'artistsControllerCreate({ baseUrl, body })',
        );
      const files = {
        'tsconfig.json': JSON.stringify({ compilerOptions }),
        'api.d.ts': astToString(await openapiTypes(document)),
        'page.tsx': codeBlocks(read('docs/clients.md'))
          .flatMap(({ language, code }) => (language === 'tsx' ? code : []))
          .join('\n'),
      };
      for (const [name, code] of Object.entries({ fetching, hey })) {
        files[`${name}.ts`] = code;
        files[`${name}-misspelt.ts`] = code.replace("case 'blank':", "case 'blank': case 'blnak':");
        files[`${name}-incomplete.ts`] = code.replace("case 'too_long':", '');
      }
      for (const [name, content] of Object.entries(files)) writeFileSync(join(PROJECT, name), content);
      const printed = await run(PROJECT, [join(PACKAGE, 'node_modules/.bin/tsc')]).catch((error) => error.message);
      complaints = printed.split('\n').filter((line) => line.includes('error TS'));
    });

    test("an exhaustive switch and the manual's page compile", () => {
      expect(complaints.filter((line) => !/^\w+-(misspelt|incomplete)\.ts/.test(line))).toEqual([]);
    });

    for (const [name, library] of [
      ['fetching', 'openapi-fetch'],
      ['hey', '@hey-api/openapi-ts'],
    ]) {
      test(`with ${library}, a misspelt or missing code does not compile, and real errors reach their cases`, async () => {
        const about = (file) => complaints.filter((line) => line.startsWith(`${name}-${file}.ts`));
        expect(about('misspelt')).toEqual([expect.stringContaining(`'"blnak"' is not comparable`)]);
        expect(about('incomplete')[0]).toContain(`'"too_long"'`);
        const { addArtist } = await import(join(PROJECT, `${name}.js`));
        const add = (artist) => addArtist(sample.url(''), { name: artist, genre: 'rock' });
        expect([await add('Kraftwerk'), await add('')]).toEqual(['We know Kraftwerk already', 'Fill in name']);
      });
    }

    test("the page's function puts errors on a real React Hook Form's fields", async () => {
      const [{ showErrors }, { createFormControl }] = [
        await import(join(PROJECT, 'page.js')),
        await import('react-hook-form'),
      ];
      const form = createFormControl();
      const invalid = await sample.send('POST /artists', { name: '', genre: 'polka' });
      const malformed = await sample.send('POST /artists', '{');
      showErrors([...invalid.json.errors, ...malformed.json.errors], ['name'], form.setError);
      expect(form.getFieldState('name').error).toMatchObject({ type: 'blank', message: "Name can't be blank" });
      expect(form.getFieldState('root.server').error.message).toMatch(/^Genre is not included.* not valid JSON/);
    });
  });
}
