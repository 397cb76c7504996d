// Turns a page of the manual into a program that exports `steps`: for each console block, the app that the code above
// it amounts to.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeBlocks } from '../../../test/support/markdown.js';
import { PACKAGE } from './kit.js';

const valuesOf = async (name) => Object.keys(await import(name)).filter((key) => key !== 'default');
const ownTypes = readFileSync(join(PACKAGE, 'node_modules/nestjs-rescue/dist/esm/index.d.ts'), 'utf8');

// The first package that has a name provides it.
const IMPORTS: Record<string, string[]> = {
  'nestjs-rescue': [
    ...(await valuesOf('nestjs-rescue')),
    ...ownTypes.match(/\b[A-Z]\w+/g).map((name) => `type ${name}`),
  ],
  'nestjs-rescue/database': await valuesOf('nestjs-rescue/database'),
  'nestjs-rescue/swagger': await valuesOf('nestjs-rescue/swagger'),
  '@nestjs/common': [
    ...(await valuesOf('@nestjs/common')),
    'type INestApplication',
    'type ArgumentsHost',
    'type ExceptionFilter',
  ],
  'class-validator': await valuesOf('class-validator'),
  'class-transformer': ['Type', 'plainToInstance'],
  '@nestjs/swagger': ['DocumentBuilder', 'SwaggerModule'],
  '@nestjs/testing': ['Test'],
  typeorm: ['DataSource'],
  supertest: ['default as request'],
};

function importsFor(code: string): string[] {
  const missing = new Set(code.match(/\w+/g));
  return Object.entries(IMPORTS).flatMap(([source, names]) => {
    const used = names.filter((name) => missing.delete(name.split(' ').at(-1)));
    return used.length > 0 ? `import { ${used} } from '${source}';` : [];
  });
}

const PRELUDE = `
import { expect } from 'expect';
export const steps: object[] = [];
export const tests: Record<string, () => unknown> = {};
const beforeAll = (hook: () => unknown) => (tests.beforeAll = hook);
const afterAll = (hook: () => unknown) => (tests.afterAll = hook);
const test = (title: string, body: () => unknown) => (tests[title] = body);
let errorsModule: object | undefined;`;

function stepAfter(code: string, transcript: string): string {
  const classes = (decorator) =>
    [...code.matchAll(new RegExp(`^@${decorator}\\(.*?class (\\w+)`, 'gms'))].map(([, name]) => name);
  const app = /^export class AppModule/m.test(code)
    ? 'imports: [AppModule]'
    : `imports: [errorsModule ?? ErrorsModule.forRoot()], controllers: [${classes('Controller')}], providers: [${classes('Injectable')}]`;
  const setup = /^function configure\(/m.test(code) ? 'configure' : 'undefined';
  return `steps.push({ transcript: ${JSON.stringify(transcript)}, spec: { options: null, setup: ${setup}, ${app} } });`;
}

export function programOf(markdown: string): string {
  let code = '';
  let program = '';
  for (const block of codeBlocks(markdown)) {
    if (block.language === 'console') program += `${stepAfter(code, block.code)}\n`;
    if (block.language !== 'ts') continue;
    code += block.code;
    program += block.code.replace(/^(?=ErrorsModule\.)/gm, 'errorsModule = ');
  }
  // A page that shows imports must show them all.
  return [...(/^import /m.test(code) ? [] : importsFor(`ErrorsModule ${code}`)), PRELUDE, program].join('\n');
}

/** The blocks whose first line is a comment with a path. */
export function filesOf(markdown: string): [path: string, content: string][] {
  return codeBlocks(markdown).flatMap(({ code }) => {
    const [, path, content] = /^(?:#|<!--) ([\w/]+\.\w+)(?: -->)?\n(.*)/s.exec(code) ?? [];
    return path ? [[path, content]] : [];
  });
}
