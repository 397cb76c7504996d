import type { Class } from '../../support/classes.js';
import type { Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import type { Input, Plan } from '../plans/plan.js';
import { literal, Source } from './generate.js';
import { plainlyNested } from './nested-class.js';

export type Build = (source: Dictionary, cursor: Cursor, discriminatorKey?: string) => object;

/** The steps of `build.ts`, which says what building means. */
export interface BuildSteps {
  buildOf(type: Class): Build;
  takeKey(instance: Dictionary, source: Dictionary, key: string, cursor: Cursor, discriminatorKey?: string): void;
  takeUnsent(instance: Dictionary, source: Dictionary, cursor: Cursor): void;
  removeUnwanted(instance: Dictionary): void;
}

/**
 * A function for one plan, for JSON. It copies the values that need no conversion and descends into nested DTOs. For
 * anything else it calls the steps, so it decides nothing by itself. Its own code sees one shape, which makes it fast.
 */
export function compileBuild(plan: Plan, steps: BuildSteps): Build | undefined {
  const code = new Source();
  const [type, step] = [code.refer(plan.type), code.refer(steps)];
  const cases = [...plan.permitted].map(([key, input]) => caseFor(key, input, code, steps));
  const declared = [...plan.properties].map((property) => `case ${literal(property)}:`).join(' ');
  const isWanted = plan.options.keepsUnset ? 'true' : 'instance[key] !== undefined';

  return code.compile(`function build(source, cursor, discriminatorKey) {
    const { path } = cursor;
    const depth = path.length;
    if (depth >= cursor.maxDepth) throw cursor.tooDeep();
    const instance = new ${type}();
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

function caseFor(
  key: string,
  { property, type: hint, transforms, field }: Input,
  code: Source,
  steps: BuildSteps,
): string {
  const target = `instance[${literal(property)}]`;
  const when = (test: string, body: string) =>
    `case ${literal(key)}: if (${test} && typeof ${target} !== 'function') { ${body} continue; } break;`;
  const nested = field && plainlyNested(field);
  if (!nested) {
    const isCopied = !hint && transforms.length === 0 && field?.text.type !== 'date';
    return isCopied ? when("typeof value !== 'object' && value !== undefined", `${target} = value;`) : '';
  }

  // Looked up on first use, as a class may contain itself.
  const child = code.refer({ build: undefined, find: () => steps.buildOf(nested) });
  const build = `(${child}.build ??= ${child}.find())`;
  if (field.holds === 'object') {
    return when(
      `${code.refer(isJsonObject)}(value)`,
      `path.push(key); ${target} = ${build}(value, cursor); path.pop();`,
    );
  }
  return when(
    `${code.refer(isJsonList)}(value) && depth + 1 < cursor.maxDepth`,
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

function isJsonObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function isJsonList(value: unknown): boolean {
  if (!Array.isArray(value)) return false;
  for (let index = 0; index < value.length; index++) if (!isJsonObject(value[index])) return false;
  return true;
}
