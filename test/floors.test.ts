import { expect, test } from '@jest/globals';
import { Linter } from 'eslint';
import { readdirSync, readFileSync } from 'node:fs';
import typescript from 'typescript-eslint';
import config from '../eslint.config.js';
import { tableBelow } from './support/markdown.js';

// The project's own block, without the rules that need the compiler.
const block = config.find(({ rules }) => rules?.['local/floors']);
const { floors } = block.rules['local/floors'][1];

const complaints = (file, code) =>
  new Linter()
    .verify(code, [block, { languageOptions: { parser: typescript.parser } }] as never, `src/${file}`)
    .map(({ message }) => message);

test.each([
  "import { Exchange } from '../platform/exchange.js';",
  "import type { Exchange } from '../platform/exchange.js';",
  "import '../../src/platform/exchange.js';",
  "export { Exchange } from '../platform/exchange.js';",
  "export * from '../platform/exchange.js';",
  "type Exchange = import('../platform/exchange.js').Exchange;",
  'await import(`../platform/exchange.js`);',
  "import exchange = require('../platform/exchange.js');",
  "require('../platform/exchange.js');",
  "declare module '../platform/exchange.js' {}",
])('an upward import fails: %s', (code) => {
  expect(complaints('errors/a.ts', code)).toEqual([
    '"errors" may not import "platform", which is not on a lower floor.',
  ]);
  expect(complaints('routing/a.ts', code)).toEqual([]);
});

test.each([
  ['rescue/a.ts', '../formats/render.js', '"rescue" may not import "formats", which is not on a lower floor.'],
  ['debug/page/a.ts', '../../index.js', '"debug" may not import "index.ts", which is not on a lower floor.'],
  ['debug/a.ts', 'nestjs-rescue', '"debug" may not import "index.ts", which is not on a lower floor.'],
  ['ways/a.ts', '../attic/a.js', '"ways" may not import "attic", which is not on a lower floor.'],
  ['attic/a.ts', 'node:fs', '"attic" is on no floor. Add it to FLOORS in eslint.config.js.'],
  [
    'validation/engine/a.ts',
    '../reading/values.js',
    '"engine" may not import "reading", which is not on a lower floor.',
  ],
  ['validation/attic/a.ts', 'node:fs', '"attic" is on no floor. Add it to FLOORS in eslint.config.js.'],
  [
    'validation/engine/blame.ts',
    './ask.js',
    'These files import each other in a circle: validation/engine/ask.ts, validation/engine/blame.ts.',
  ],
  ['routing/a.ts', '@nestjs/common/constants.js', 'Only "nest" may import a deep path of Nest.'],
])('%s may not import %s', (file, path, message) => {
  expect(complaints(file, `import '${path}';`)).toEqual([message]);
});

test.each([
  ['debug/page/a.ts', '../debug-info.js'],
  ['routing/a.ts', '@nestjs/common'],
  ['nest/a.ts', '@nestjs/common/constants.js'],
])('%s may import %s', (file, path) => {
  expect(complaints(file, `import '${path}';`)).toEqual([]);
});

test('the table has each folder once, and the page on architecture has them in the same order', () => {
  expect(floors.flat().sort()).toEqual(readdirSync('src').sort());
  const rows = tableBelow(readFileSync('docs/architecture.md', 'utf8'), 'Floors');
  expect(rows.map(([, folder]) => folder.replace(/\/$/, ''))).toEqual(floors.flat());
});
