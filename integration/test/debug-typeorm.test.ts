import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { expect, PLATFORMS, run } from './support/kit.js';

const HERE = join(import.meta.dirname, 'support');

async function debugOutput(program: string, flags: string[]) {
  const output = await run(HERE, [process.execPath, ...flags, program]);
  return output.match(/^\{.*/gm).map((line) => JSON.parse(line));
}

/** The same program as it would be in an image that has only dist/. */
function withoutSource(): string {
  const [program, copy] = ['typeorm-app.js', 'typeorm-app.deployed.js'].map((name) => join(HERE, name));
  const map = { ...JSON.parse(readFileSync(`${program}.map`, 'utf8')), sources: ['gone/typeorm-app.ts'] };
  writeFileSync(`${copy}.map`, JSON.stringify(map));
  writeFileSync(copy, readFileSync(program, 'utf8').replace('typeorm-app.js.map', 'typeorm-app.deployed.js.map'));
  return copy;
}

for (const [how, program, flags, extension] of [
  ['with source maps', () => 'typeorm-app.js', ['--enable-source-maps'], 'ts'],
  ['with source maps and no source', withoutSource, ['--enable-source-maps'], 'ts'],
  ['without source maps', () => 'typeorm-app.js', [], 'js'],
] as const) {
  test(`a failed query of TypeORM shows its SQL and only the app's frames, ${how}`, async () => {
    const results = await debugOutput(program(), [...flags]);
    expect(results.length).toBe(PLATFORMS.length);
    for (const { search, signUp, page } of results) {
      expect(search.traces.application).toEqual([expect.stringMatching(`Users.search .*typeorm-app.${extension}:`)]);
      expect(search.traces.framework[0]).toContain(`QueryRunner.${extension}:`);
      expect(search.properties).toMatchObject({
        query: expect.stringContaining('WHERE nmae = ?'),
        parameters: ['Ada'],
      });
      expect(signUp.properties).toMatchObject({ query: expect.stringMatching(/^INSERT/), parameters: '[FILTERED]' });
      expect([page.includes('INSERT INTO'), page.includes('2retnuh')]).toEqual([true, false]);
    }
  });
}
