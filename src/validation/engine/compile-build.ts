import type { Class } from '../../support/classes.js';
import type { Dictionary } from '../../support/objects.js';
import type { Cursor } from './cursor.js';
import type { Input, Plan } from '../plans/plan.js';
import { isUploadedFile } from '../values/containers.js';
import { convertScalar, parseUsualText, scalarTypeOf } from '../values/scalars.js';
import { isMadeFrom, literal, plainlyNested, Source } from './generate.js';

export type Build = (source: Dictionary, cursor: Cursor, discriminatorKey?: string) => object;

/** The steps of `build.ts`, which says what building means. */
export interface BuildSteps {
  buildOf(type: Class): Build;
  takeKey(instance: Dictionary, source: Dictionary, key: string, cursor: Cursor, discriminatorKey?: string): void;
  takeUnsent(instance: Dictionary, source: Dictionary, cursor: Cursor): void;
  removeUnwanted(instance: Dictionary): void;
}

/**
 * A function for one plan. It copies or converts scalars and descends into nested DTOs. For
 * anything else it calls the steps, so it decides nothing by itself. Its own code sees one shape, which makes it fast.
 */
export function compileBuild(plan: Plan, steps: BuildSteps): Build | undefined {
  const code = new Source();
  const [type, step] = [code.refer(plan.type), code.refer(steps)];
  const cases = [...plan.permitted].map(([key, input]) => caseFor(key, input, plan, code, steps));
  const declared = [...plan.properties].map((property) => `case ${literal(property)}:`).join(' ');
  const isWanted = plan.options.keepsUnset ? 'true' : 'instance[key] !== undefined';

  return code.compile(`function build(source, cursor, discriminatorKey) {
    const { path } = cursor;
    const depth = path.length;
    if (depth >= cursor.maxDepth) throw cursor.tooDeep();
    const instance = new ${type}();
    let converted;
    for (const key in source) {
      if (!Object.prototype.hasOwnProperty.call(source, key)) continue;
      const value = source[key];
      switch (key) {
        ${cases.join('\n')}
      }
      ${step}.takeKey(instance, source, key, cursor, discriminatorKey);
    }
    ${plan.exposedKeys.length > 0 ? `${step}.takeUnsent(instance, source, cursor);` : ''}
    for (const key in instance) {
      ${declared && `switch (key) { ${declared} if (${isWanted}) continue; }`}
      ${step}.removeUnwanted(instance);
      break;
    }
    return instance;
  }`);
}

function caseFor(key: string, input: Input, plan: Plan, code: Source, steps: BuildSteps): string {
  const { property, type: hint, transforms, field } = input;
  const target = `instance[${literal(property)}]`;
  const when = (test: string, body: string) =>
    `case ${literal(key)}: if (${test} && typeof ${target} !== 'function') { ${body} continue; } break;`;
  if (!field || transforms.length > 0) return '';
  const nested = plainlyNested(field);
  if (!nested) {
    const { type, isList } = field.text;
    const convertWith = (result: string) => when(`(converted = ${result}) !== undefined`, `${target} = converted;`);
    if (isList && plan.options.text) return '';
    if (hint) {
      const isPlain = hint.fixed === Number || hint.fixed === Boolean || hint.fixed === String;
      const call = `${code.refer(convertScalar)}(value, ${code.refer(scalarTypeOf(hint.fixed))})`;
      return isPlain ? convertWith(`value === '' ? undefined : ${call}`) : '';
    }
    // The reading of a form has made its numbers and booleans already.
    const isRead = "(typeof value === 'number' || typeof value === 'boolean')";
    const parsed = `typeof value === 'string' ? ${code.refer(parseUsualText)}(value, ${code.refer(type)}) : undefined`;
    if (plan.options.text) return convertWith(`${isRead} ? value : ${parsed}`);
    return type === 'date' ? '' : when("typeof value !== 'object' && value !== undefined", `${target} = value;`);
  }

  // Looked up on first use, as a class may contain itself.
  const child = code.refer({ build: undefined, find: () => steps.buildOf(nested) });
  const build = `(${child}.build ??= ${child}.find())`;
  if (field.holds === 'object') {
    return when(`${code.refer(isSource)}(value)`, `path.push(key); ${target} = ${build}(value, cursor); path.pop();`);
  }
  return when(
    `${code.refer(areSources)}(value) && depth + 1 < cursor.maxDepth`,
    `const build = ${build};
    const items = [];
    path.push(key, 0);
    for (let index = 0; index < value.length; index++) {
      path[depth + 1] = index;
      items.push(build(value[index], cursor));
    }
    path.pop();
    path.pop();
    ${target} = items;`,
  );
}

function isSource(value: unknown): boolean {
  return isMadeFrom(value, Object.prototype) && !isUploadedFile(value as Dictionary);
}

function areSources(value: unknown): boolean {
  if (!Array.isArray(value)) return false;
  for (let index = 0; index < value.length; index++) if (!isSource(value[index])) return false;
  return true;
}
