import type { Class } from '../../support/classes.js';
import type { Cursor } from './cursor.js';
import type { Rule } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import type { Plan } from '../plans/plan.js';
import { hasType, type ValueType } from '../values/scalars.js';
import { areMadeFrom, isMadeFrom, literal, plainlyNested, Source } from './generate.js';

export type Check = (object: object, cursor: Cursor) => void;

/** The steps of `check.ts`, which says what checking means. */
export interface CheckSteps {
  checkOf(type: Class): Check;
  /** False where the object's fields are not to be checked. */
  enter(object: object, cursor: Cursor): boolean;
  checkProperty(field: Field, object: object, cursor: Cursor): void;
  /** For a property whose conditions hold. */
  checkValue(field: Field, object: object, cursor: Cursor): void;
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
 * A function for one plan, for an instance that `build.ts` has made. It asks class-validator's own rules and descends
 * into nested DTOs. For every other field or value it calls the steps, and they word each refusal.
 */
export function compileCheck(plan: Plan, steps: CheckSteps): Check | undefined {
  const code = new Source();
  const needsEntering = plan.asksApp || plan.options.forbidsUnknown;
  return code.compile(`function check(object, cursor) {
    const { path, findings } = cursor;
    const depth = path.length;
    if (${needsEntering ? '' : 'depth > cursor.maxDepth && '}!${code.refer(steps)}.enter(object, cursor)) return;
    let value, result, failed, passes;
    ${plan.fields.map((field) => `if (findings.isFull) return;\n${fieldCode(field, plan, code, steps)}`).join('\n')}
  }`);
}

function fieldCode(field: Field, plan: Plan, code: Source, steps: CheckSteps): string {
  const [step, place] = [code.refer(steps), `${code.refer(field)}, object, cursor`];
  const nested = plainlyNested(field);
  const isPlain = field.rules.every(({ meaning, condition, each }) => meaning && !condition && !(each && field.nested));
  if (!isPlain || field.awaitsPromise || (field.nested && !nested)) return `${step}.checkProperty(${place});`;

  const ask = (rule: Rule, value: string) => {
    const args = `{ targetName: ${literal(plan.name)}, property: ${literal(rule.property)}, object, value, constraints: ${code.refer(rule.constraints)} }`;
    return `try { result = ${code.refer(rule.validator())}.validate(${value}, ${args}); } catch (error) { result = ${step}.resultOf(error); }`;
  };
  const isScalar = (value: string, type: ValueType | undefined) =>
    `typeof ${value} !== 'object' && ${value} !== undefined${type ? ` && ${code.refer(hasType)}(${value}, ${literal(type)})` : ''}`;
  const { test, descent = '' } = nested
    ? descentInto(nested, field, code, steps)
    : { test: isScalar('value', field.expected) };
  const isList = !nested && field.text.isList;
  // Where an item fails, the step asks again and words the refusal.
  const passes = isList
    ? `passes = Array.isArray(value);
      for (let index = 0; passes && index < value.length; index++) {
        const item = value[index];
        passes = ${isScalar('item', field.expectedItem)};
        ${field.onItems.builtIn.map((rule) => `if (passes) { ${ask(rule, 'item')} passes = result === true; }`).join('\n')}
      }`
    : `passes = ${test}${plan.options.text && field.takesNoEmptyText ? " && value !== ''" : ''};`;
  const asks = (isList ? field.onCollection : field.onValue).builtIn.map(
    (rule) => `${ask(rule, 'value')}
      if (result !== true) failed = ${step}.note(result, ${code.refer(rule)}, failed, ${place});`,
  );
  const conditions = field.hasOwnCondition
    ? field.conditions.map((condition) => `${code.refer(condition)}(object, value)`).join(' && ')
    : field.conditions.length === 0 || 'value !== undefined && value !== null';

  return `value = object[${literal(field.property)}];
    if (${conditions}) {
      ${passes}
      if (passes) {
        failed = undefined;
        ${asks.join('\n')}
        if (failed === undefined || ${step}.refuse(failed, ${place})) { ${descent} }
      } else ${step}.checkValue(${place});
    }`;
}

function descentInto(type: Class, { holds, name }: Field, code: Source, steps: CheckSteps) {
  // Looked up on first use, as a class may contain itself.
  const child = code.refer({ check: undefined, find: () => steps.checkOf(type) });
  const check = `(${child}.check ??= ${child}.find())`;
  const prototype = code.refer(type.prototype);
  if (holds === 'object') {
    const descent = `path.push(${literal(name)}); ${check}(value, cursor); path.pop();`;
    return { test: `${code.refer(isMadeFrom)}(value, ${prototype})`, descent };
  }
  const descent = `const check = ${check};
    path.push(${literal(name)}, 0);
    for (let index = 0; index < value.length; index++) {
      path[depth + 1] = index;
      check(value[index], cursor);
    }
    path.pop();
    path.pop();`;
  return { test: `${code.refer(areMadeFrom)}(value, ${prototype})`, descent };
}
