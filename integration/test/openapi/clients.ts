import { createClient } from '@hey-api/openapi-ts';
import { DocumentBuilder } from '@nestjs/swagger';
import { createVersionedDocuments } from 'nestjs-rescue/swagger';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import openapiTypes, { astToString } from 'openapi-typescript';
import { codeBlocks } from '../../../test/support/markdown.js';
import { expect, PACKAGE, ROOT, run, withApp } from '../support/kit.js';
import { Payments } from './payments.js';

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

const PAYMENT_TYPES = {
  fetching: `import type { paths } from './payments.js';
    type Body<Path extends keyof paths> = paths[Path]['post']['requestBody']['content']['application/json'];
    type One = Body<'/payments'>;
    type All = Body<'/payments/all'>;`,
  hey: `import type { PaymentsPayAllData, PaymentsPayData } from './hey-payments/index.js';
    type One = PaymentsPayData['body'];
    type All = PaymentsPayAllData['body'];`,
};
const NARROWING = `
  export const one = (payment: One): number => (payment.kind === 'card' ? payment.number.length : payment.account_number);
  export const all = (payments: All) => payments.map((payment) => payment.kind === 'bank' && payment.account_number);`;

const generateHey = (document, folder) =>
  createClient({
    input: structuredClone(document),
    output: { path: join(PROJECT, folder), importFileExtension: '.js' },
    logs: { level: 'silent', file: false },
  });

/** Generates clients from the running sample's document, and compiles and runs the code that uses them. */
export function describeClients(sample) {
  describe("clients generated from the sample's document", () => {
    let complaints;
    before(async () => {
      const { json: document } = await sample.send('GET /docs/v2-json');
      rmSync(PROJECT, { recursive: true, force: true });
      mkdirSync(PROJECT, { recursive: true });
      const payments = await withApp(
        'express',
        { controllers: [Payments] },
        ({ nest }) => createVersionedDocuments(nest, new DocumentBuilder().build(), { errorFormats: ['json'] })[1],
      );
      await generateHey(document, 'hey');
      await generateHey(payments, 'hey-payments');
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
        'payments.d.ts': astToString(await openapiTypes(payments as never)),
        'page.tsx': codeBlocks(read('docs/openapi.md'))
          .flatMap(({ language, code }) => (language === 'tsx' ? code : []))
          .join('\n'),
      };
      for (const [name, code] of Object.entries({ fetching, hey })) {
        files[`${name}.ts`] = code;
        files[`${name}-misspelt.ts`] = code.replace("case 'blank':", "case 'blank': case 'blnak':");
        files[`${name}-incomplete.ts`] = code.replace("case 'too_long':", '');
        files[`${name}-union.ts`] = PAYMENT_TYPES[name] + NARROWING;
        files[`${name}-confused.ts`] = PAYMENT_TYPES[name] + NARROWING.replace("=== 'bank'", "=== 'card'");
      }
      for (const [name, content] of Object.entries(files)) writeFileSync(join(PROJECT, name), content);
      const printed = await run(PROJECT, [join(PACKAGE, 'node_modules/.bin/tsc')]).catch((error) => error.message);
      complaints = printed.split('\n').filter((line) => line.includes('error TS'));
    });

    test("an exhaustive switch, a narrowed oneOf and the manual's page compile", () => {
      expect(complaints.filter((line) => !/^\w+-(misspelt|incomplete|confused)\.ts/.test(line))).toEqual([]);
    });

    for (const [name, library] of [
      ['fetching', 'openapi-fetch'],
      ['hey', '@hey-api/openapi-ts'],
    ]) {
      test(`with ${library}, a oneOf narrows by its discriminator`, () => {
        expect(complaints.filter((line) => new RegExp(`^${name}-(union|confused)`).test(line))).toEqual([
          expect.stringMatching(/-confused\.ts.*Property 'account_number' does not exist/),
        ]);
      });

      test(`with ${library}, a misspelt or missing code does not compile, and real errors reach their cases`, async () => {
        const about = (file) => complaints.filter((line) => line.startsWith(`${name}-${file}.ts`));
        expect(about('misspelt')).toEqual([expect.stringContaining(`'"blnak"' is not comparable`)]);
        expect(about('incomplete')[0]).toContain(`'"too_long"'`);
        const { addArtist } = await import(join(PROJECT, `${name}.js`));
        const add = (artist) => addArtist(sample.url(''), { name: artist, genre: 'rock' });
        expect([await add('Kraftwerk'), await add('')]).toEqual(['We know Kraftwerk already', 'Fill in name']);
      });
    }
  });
}
