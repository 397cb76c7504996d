// Turns a page of the manual into a program that exports `steps`: for each console block, the app that the code above
// it amounts to.
import { codeBlocks } from '../../../test/support/markdown.js';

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

// A page's files become one, so they need not import each other.
const withoutOwnImports = (code: string) => code.replace(/^import .* from '\.\/.*$/gm, '');

export function programOf(markdown: string): string {
  let code = '';
  let program = '';
  for (const block of codeBlocks(markdown)) {
    if (block.language === 'console') program += `${stepAfter(code, block.code)}\n`;
    if (block.language !== 'ts') continue;
    code += block.code;
    program += withoutOwnImports(block.code).replace(/^(?=ErrorsModule\.)/gm, 'errorsModule = ');
  }
  return `${PRELUDE}\n${program}`;
}

/** The blocks whose first line is a comment with a path. */
export function filesOf(markdown: string): [path: string, content: string][] {
  return codeBlocks(markdown).flatMap(({ code }) => {
    const [, path, content] = /^(?:#|<!--) ([\w/]+\.\w+)(?: -->)?\n(.*)/s.exec(code) ?? [];
    return path ? [[path, content]] : [];
  });
}
