import { isThenable } from '../../support/objects.js';
import type { Cursor } from './cursor.js';
import { argumentsFor, type Rule } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import { problemDraft, type Problem } from '../values/problems.js';
import { blame, customProblem, passesBuiltIn } from './blame.js';

// Asks a list of rules about one value.

/** One property of one object, as its rules see it. */
export interface Subject {
  object: object;
  field: Field;
  value: unknown;
  provenance: Provenance;
}

/**
 * Who has made a value.
 * - `built`: this package, without strays.
 * - `foreign`: a `@Transform` or a pipe, so its objects may still have keys that are not permitted.
 * - `settled`: a pipe, and whatever keys it has are to stay.
 * - `stored`: the app. Nothing in it may change, and a plain object may stand for a nested DTO.
 */
export type Provenance = 'built' | 'foreign' | 'settled' | 'stored';

/** False where the value is blank or of the wrong type. */
export function applyBuiltIn(
  rules: Rule[],
  subject: Subject,
  value: unknown,
  mismatch: Problem | undefined,
  cursor: Cursor,
): boolean {
  let failed: Rule[] | undefined;
  for (const rule of rules) {
    if (!applies(rule, subject)) continue;
    const result = passesBuiltIn(rule, value, argumentsOf(rule, subject));
    if (!result) (failed ??= []).push(rule);
    // An app's asynchronous rule that has borrowed both the name and the wording of a built-in one.
    else if (result !== true && isThenable(result)) awaitResult(result, rule, subject, value, cursor);
  }
  return (!failed && !mismatch) || refuse(failed ?? [], subject, value, mismatch, cursor);
}

/** False where nothing more is to be asked of the value. */
export function refuse(
  failed: Rule[],
  subject: Subject,
  value: unknown,
  mismatch: Problem | undefined,
  cursor: Cursor,
): boolean {
  const { problems, isFinal } = blame(failed, value, (rule) => argumentsOf(rule, subject), mismatch);
  const { stopsEarly } = cursor.plans.options;
  for (const problem of stopsEarly ? problems.slice(-1) : problems) cursor.report(problem, subject.field);
  return !isFinal && !stopsEarly;
}

/** False where the pipe's `stopAtFirstError` ends the value's check. A value that could not be made is not asked about. */
export function applyCustom(rules: Rule[], subject: Subject, value: unknown, cursor: Cursor): boolean {
  if (rules.length === 0 || cursor.findings.refusalsAt(subject.object, subject.field.property)) return true;
  const { stopsEarly } = cursor.plans.options;
  // class-validator asks from the bottom up, and a rule may rely on the ones below it having passed.
  for (const rule of stopsEarly ? rules.toReversed() : rules) {
    if (!applies(rule, subject)) continue;
    const args = argumentsOf(rule, subject);
    const result = rule.validator().validate(value, args);
    if (isThenable(result)) awaitResult(result, rule, subject, value, cursor);
    else if (!result) cursor.report(customProblem(rule, value, args), subject.field);
    if (!result && stopsEarly) return false;
  }
  return true;
}

export function awaitResult(
  result: PromiseLike<unknown>,
  rule: Rule,
  subject: Subject,
  value: unknown,
  cursor: Cursor,
): void {
  const place = cursor.place(subject.field);
  const drafts = Promise.resolve(result).then((passes) =>
    passes ? [] : [problemDraft(customProblem(rule, value, argumentsOf(rule, subject)), place)],
  );
  cursor.findings.addLater(drafts);
}

function applies({ condition }: Rule, { object, value }: Subject): boolean {
  return !condition || !!condition(object, value);
}

export function argumentsOf(rule: Rule, { object, value, field }: Subject): ReturnType<typeof argumentsFor> {
  return argumentsFor(rule, object, value, field.model);
}
