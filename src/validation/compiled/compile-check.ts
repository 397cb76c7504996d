import type { Class } from '../../support/classes.js';
import type { Cursor } from '../cursor.js';
import type { Rule } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import type { Plan } from '../plans/plan.js';
import { literal, Source } from './generate.js';
import { plainlyNested } from './nested-class.js';

export type Check = (object: object, cursor: Cursor) => void;

/** The steps of `check.ts`, which says what checking means. */
export interface CheckSteps {
  checkOf(type: Class): Check;
  /** False where the object's fields are not to be checked. */
  enter(object: object, cursor: Cursor): boolean;
  checkProperty(field: Field, object: object, cursor: Cursor): void;
  /** What a built-in rule has thrown. It returns the rule's result, or throws again. */
  resultOf(error: unknown): unknown;
  /** For any result but `true`. Returns the rules that have failed so far. */
  note(
    result: unknown,
    rule: Rule,
    failed: Rule[] | undefined,
    field: Field,
    object: object,
    cursor: Cursor,
  ): Rule[] | undefined;
  /** Reports the failed rules. False where nothing more is to be asked of the value. */
  refuse(failed: Rule[], field: Field, object: object, cursor: Cursor): boolean;
}

/**
 * A function for one plan, for an instance that was built from JSON. It asks class-validator's own rules and descends
 * into nested DTOs. For every other field or value it calls the steps, and they word each refusal.
 */
export function compileCheck(plan: Plan, steps: CheckSteps): Check | undefined {
  const code = new Source();
  const needsEntering = plan.asksApp || plan.options.forbidsUnknown;
  return code.compile(`function check(object, cursor) {
    const { path, findings } = cursor;
    const depth = path.length;
    if (${needsEntering ? '' : 'depth > cursor.maxDepth && '}!${code.refer(steps)}.enter(object, cursor)) return;
    let value, result, failed;
    ${plan.fields.map((field) => `if (findings.isFull) return;\n${fieldCode(field, plan, code, steps)}`).join('\n')}
  }`);
}

function fieldCode(field: Field, plan: Plan, code: Source, steps: CheckSteps): string {
  const [step, place] = [code.refer(steps), `${code.refer(field)}, object, cursor`];
  const byStep = `${step}.checkProperty(${place});`;
  const nested = plainlyNested(field);
  const isPlain = field.rules.every(({ meaning, condition, each }) => meaning && !condition && !each);
  if (!isPlain || field.hasOwnCondition || field.awaitsPromise || field.convertsJson || (field.nested && !nested))
    return byStep;

  const asks = field.rules.map((rule) => {
    const args = `{ targetName: ${literal(plan.name)}, property: ${literal(rule.property)}, object, value, constraints: ${code.refer(rule.constraints)} }`;
    return `try { result = ${code.refer(rule.validator())}.validate(value, ${args}); } catch (error) { result = ${step}.resultOf(error); }
      if (result !== true) failed = ${step}.note(result, ${code.refer(rule)}, failed, ${place});`;
  });
  const { test, descent } = nested
    ? descentInto(nested, field, code, steps)
    : { test: "typeof value !== 'object' && value !== undefined", descent: '' };
  const isOptional = field.conditions.length > 0;

  return `value = object[${literal(field.property)}];
    if (${test}) {
      failed = undefined;
      ${asks.join('\n')}
      if (failed === undefined || ${step}.refuse(failed, ${place})) { ${descent} }
    } else ${isOptional ? 'if (value !== undefined && value !== null)' : ''} ${byStep}`;
}

function descentInto(type: Class, { holds, name }: Field, code: Source, steps: CheckSteps) {
  // Looked up on first use, as a class may contain itself.
  const child = code.refer({ check: undefined, find: () => steps.checkOf(type) });
  const check = `(${child}.check ??= ${child}.find())`;
  const prototype = code.refer(type.prototype);
  if (holds === 'object') {
    const descent = `path.push(${literal(name)}); ${check}(value, cursor); path.pop();`;
    return { test: `${code.refer(isInstance)}(value, ${prototype})`, descent };
  }
  const descent = `const check = ${check};
    path.push(${literal(name)}, 0);
    for (let index = 0; index < value.length; index++) {
      path[depth + 1] = index;
      check(value[index], cursor);
    }
    path.pop();
    path.pop();`;
  return { test: `${code.refer(areInstances)}(value, ${prototype})`, descent };
}

function isInstance(value: unknown, prototype: object): boolean {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === prototype;
}

function areInstances(value: unknown, prototype: object): boolean {
  if (!Array.isArray(value)) return false;
  for (let index = 0; index < value.length; index++) if (!isInstance(value[index], prototype)) return false;
  return true;
}
