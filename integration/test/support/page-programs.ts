// Turns a page of the manual into a program that exports `steps`: for each console block, the app that the code above
// it amounts to.
import * as common from '@nestjs/common';
import * as transformer from 'class-transformer';
import * as validator from 'class-validator';
import { codeBlocks } from '../../../test/support/markdown.js';

const PRELUDE = `
import { expect } from 'expect';
import { ErrorsModule as DefaultModule } from 'nestjs-rescue';
export const steps: object[] = [];
export const tests: (() => unknown)[] = [];
const test = (title: string, body: () => unknown) => tests.push(body);
let errorsModule: object = DefaultModule.forRoot();`;

function stepAfter(code: string, transcript: string): string {
  const classes = (decorator) =>
    [...code.matchAll(new RegExp(`^@${decorator}\\(.*?class (\\w+)`, 'gms'))].map(([, name]) => name);
  const module = /^export class AppModule/m.test(code) ? 'AppModule' : 'errorsModule';
  const members = /controllers: \[/.test(code)
    ? ''
    : `controllers: [${classes('Controller')}], providers: [${classes('Injectable')}]`;
  const setup = /^function configure\(/m.test(code) ? 'configure' : 'undefined';
  const spec = `{ options: null, setup: ${setup}, imports: [${module}], ${members} }`;
  return `steps.push({ transcript: ${JSON.stringify(transcript)}, spec: ${spec} });`;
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
  return `${PRELUDE}\n${program}`;
}

const NEST_TYPES = ['ArgumentsHost', 'CanActivate', 'ExecutionContext', 'INestApplication'];
const LEFT_OUT = {
  '@nestjs/common': [...Object.keys(common), ...NEST_TYPES],
  'class-validator': Object.keys(validator),
  'class-transformer': Object.keys(transformer),
};

/** The pages under docs/ leave out their imports from Nest and the two validation libraries. */
export function withUsualImports(program: string): string {
  const used = new Set(program.match(/\b[A-Z]\w+/g));
  for (const [declaration] of program.matchAll(/^import [^;]+;|\bclass \w+/gm))
    for (const name of declaration.match(/\w+/g)) used.delete(name);
  const imports = Object.entries(LEFT_OUT).map(([library, names]) => {
    const needed = names.filter((name) => used.has(name));
    return `import { ${needed.map((name) => (NEST_TYPES.includes(name) ? `type ${name}` : name))} } from '${library}';`;
  });
  return [...imports, program].join('\n');
}

/** The blocks whose first line is a comment with a path. */
export function filesOf(markdown: string): [path: string, content: string][] {
  return codeBlocks(markdown).flatMap(({ code }) => {
    const [, path, content] = /^(?:#|<!--) ([\w/]+\.\w+)(?: -->)?\n(.*)/s.exec(code) ?? [];
    return path ? [[path, content]] : [];
  });
}
