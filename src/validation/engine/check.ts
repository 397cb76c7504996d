import type { Class } from '../../support/classes.js';
import { isNil, isObject, isPlainObject, isThenable, type Dictionary } from '../../support/objects.js';
import { hasRules } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import type { Plan, Plans } from '../plans/plan.js';
import { isOrdinaryObject } from '../values/containers.js';
import { BLANK, INVALID, WRONG_TYPE, wrongType, type Problem } from '../values/problems.js';
import { hasType, type ValueType } from '../values/scalars.js';
import { applyBuiltIn, applyCustom, argumentsOf, awaitResult, refuse, type Provenance, type Subject } from './ask.js';
import { resultOfThrow, withOwnWords } from './blame.js';
import { compileCheck, type Check, type CheckSteps } from './compile-check.js';
import { UNMADE } from './convert.js';
import type { Cursor } from './cursor.js';
import { adopt } from './plain-objects.js';
import { noteRequest } from './request-of.js';

// Runs a plan's rules on a finished instance, as class-validator's executor does.

type Collection = unknown[] | Set<unknown> | Map<unknown, unknown>;

/** @param only For a partial DTO: the properties that were sent. */
export function checkObject(
  object: object,
  cursor: Cursor,
  provenance: Provenance = 'built',
  discriminatorKey?: string,
  only?: ReadonlySet<string>,
): void {
  const { plans, findings } = cursor;
  const plan = plans.of(((Object.getPrototypeOf(object) as object | null)?.constructor ?? Object) as Class);
  const compiled = provenance === 'built' && !only && findings.refusalCount === 0 && compiledCheck(plan, plans);
  if (compiled) return compiled(object, cursor);

  if (!enter(plan, object, cursor)) return;
  if (provenance === 'foreign') strip(object as Dictionary, plan, cursor, discriminatorKey);
  const { count } = findings;
  const isAsked = ({ property }: Field) => !only || only.has(property);
  for (const field of plan.fields) {
    if (findings.isFull) return;
    if (isAsked(field)) checkProperty(subjectOf(field, object, provenance), cursor);
  }
  // A rule on the class relies on its properties, so it waits until they are all there and sound.
  if (plan.ofClass && findings.count === count && plan.fields.every((field) => isAsked(field) || field.conditions[0]))
    checkField(subjectOf(plan.ofClass, object, provenance), cursor);
}

/** The same steps, with the plainest of them written out for one plan. */
function compiledCheck(plan: Plan, plans: Plans): Check | false {
  plan.compiled.check ??= (plans.compiles && !plan.ofClass && compileCheck(plan, stepsFor(plan, plans))) ?? false;
  return plan.compiled.check as Check | false;
}

function stepsFor(plan: Plan, plans: Plans): CheckSteps {
  const at = <T>(field: Field, object: object, cursor: Cursor, step: (subject: Subject) => T) =>
    cursor.at(field.name, () => step(subjectOf(field, object, 'built')));
  return {
    checkOf: (type) => compiledCheck(plans.of(type), plans) || checkObject,
    enter: (object, cursor) => enter(plan, object, cursor),
    checkProperty: (field, object, cursor) => checkProperty(subjectOf(field, object, 'built'), cursor),
    checkValue: (field, object, cursor) => at(field, object, cursor, (subject) => checkValue(subject, cursor)),
    resultOf: resultOfThrow,
    note(result, rule, failed, field, object, cursor) {
      if (!result) return failed ? [...failed, rule] : [rule];
      if (isThenable(result))
        at(field, object, cursor, (subject) => awaitResult(result, rule, subject, subject.value, cursor));
      return failed;
    },
    refuse: (failed, field, object, cursor) =>
      at(field, object, cursor, (subject) => refuse(failed, subject, subject.value, undefined, cursor)),
  };
}

/** False where the object's fields are not to be checked. */
function enter(plan: Plan, object: object, cursor: Cursor): boolean {
  if (cursor.path.length > cursor.maxDepth) throw cursor.tooDeep();
  if (plan.asksApp) noteRequest(object, cursor.findings.request);
  const isUnknown = plan.options.forbidsUnknown && plan.fields.length === 0 && !plan.ofClass;
  if (isUnknown) cursor.report(INVALID);
  return !isUnknown;
}

function subjectOf(field: Field, object: object, above: Provenance): Subject {
  const provenance = above === 'built' && field.isTransformed ? 'foreign' : above;
  return { object, field, value: (object as Dictionary)[field.property], provenance };
}

function strip(object: Dictionary, plan: Plan, cursor: Cursor, discriminatorKey?: string): void {
  const { strays } = plan.options;
  for (const key of Object.keys(object)) {
    if (plan.properties.has(key)) continue;
    const unsent = () => plan.fields.filter(({ property }) => object[property] === undefined).map(({ name }) => name);
    if (object[key] !== undefined && key !== discriminatorKey) cursor.stray(key, {}, unsent);
    if (strays === 'keep' || (strays === 'defer' && key === discriminatorKey)) continue;
    if (strays === 'defer') cursor.findings.removeLater(object, key);
    else Reflect.deleteProperty(object, key);
  }
}

function checkProperty(subject: Subject, cursor: Cursor): void {
  const { object, field, value } = subject;
  const { findings, path } = cursor;
  const { position } = findings;
  path.push(field.name);
  if (field.awaitsPromise && value instanceof Promise) checkLater(subject, value, cursor.fork(), cursor);
  else checkField(subject, cursor);
  path.pop();
  findings.placeRefusals(object, field.property, position);
}

function checkLater(subject: Subject, promise: Promise<unknown>, later: Cursor, { findings }: Cursor): void {
  findings.addLater(
    promise.then((value) => {
      checkField({ ...subject, value }, later);
      return later.findings.settle();
    }),
  );
}

function checkField(subject: Subject, cursor: Cursor): void {
  const { object, field, value } = subject;
  if (field.conditions.every((condition) => condition(object, value))) checkValue(subject, cursor);
}

function checkValue(subject: Subject, cursor: Cursor): void {
  const { field, value } = subject;
  if (value === '' && cursor.isText && field.takesNoEmptyText) return cursor.report(BLANK, field);
  if (isSkipped(value, cursor)) {
    const rules = field.rules.filter(({ name }) => name === 'isDefined');
    return void applyBuiltIn(rules, subject, value, undefined, cursor);
  }

  const isCollection = isObject(value) && (Array.isArray(value) || value instanceof Set || value instanceof Map);
  const rules = isCollection ? field.onCollection : field.onValue;
  const isRequired = value === undefined && cursor.plans.options.strict;
  const mismatch =
    typeMismatch(subject, value, field.expected) ??
    (field.nested && nestedMismatch(subject, isRequired ? null : value, field.holds));
  if (!applyBuiltIn(rules.builtIn, subject, value, mismatch, cursor)) return;

  if (isCollection && !checkItems(subject, value, cursor)) return;
  if (!applyCustom(rules.custom, subject, value, cursor)) return;
  if (!field.nested || isCollection || !isObject(value)) return;
  if (field.holds === 'record') checkMembers(subject, Object.entries(value), cursor);
  else checkNested(subject, value, cursor);
}

/** The pipe's `skip…Properties`. They spare a value all rules but `IsDefined`. */
function isSkipped(value: unknown, { plans: { options } }: Cursor): boolean {
  return !!(value === undefined ? options.skipsUndefined : value === null && options.skipsNull);
}

/** False where an item is blank or of the wrong type. */
function checkItems(subject: Subject, collection: Collection, cursor: Cursor): boolean {
  const { field } = subject;
  const { builtIn, custom } = field.onItems;
  if (!field.nested && builtIn.length + custom.length === 0 && !field.expectedItem) return true;

  const { findings } = cursor;
  const mayMeanSeveral = cursor.isText && field.text.isList && !field.isTransformed;
  let areSound = true;
  (collection instanceof Set ? [...collection] : collection).forEach((item: unknown, key: unknown) => {
    if (findings.isFull) return;
    const countBefore = findings.count;
    cursor.path.push(typeof key === 'number' ? key : String(key));
    const mismatch =
      field.nested && !isSkipped(item, cursor)
        ? nestedMismatch(subject, item, field.holds === 'grid' ? 'list' : 'object')
        : typeMismatch(subject, item, field.expectedItem);
    if (!applyBuiltIn(builtIn, subject, item, mismatch, cursor)) areSound = false;
    else if (applyCustom(custom, subject, item, cursor) && field.nested && isObject(item)) {
      if (Array.isArray(item)) checkMembers(subject, [...item.entries()], cursor);
      else checkNested(subject, item, cursor);
    }
    if (mayMeanSeveral && findings.count > countBefore && typeof item === 'string' && item.includes(','))
      cursor.hintAtCommas();
    cursor.path.pop();
  });
  return areSound && !findings.isFull;
}

/** The values of a record, or one row of an array of arrays. */
function checkMembers(subject: Subject, members: [string | number, unknown][], cursor: Cursor): void {
  for (const [key, member] of members) {
    if (cursor.findings.isFull) return;
    const mismatch = nestedMismatch(subject, member, 'object');
    if (mismatch) cursor.at(key, () => cursor.report(mismatch, subject.field));
    else if (isObject(member)) cursor.at(key, () => checkNested(subject, member, cursor));
  }
}

function checkNested({ field, provenance, object }: Subject, value: Dictionary, cursor: Cursor): void {
  if (value === UNMADE) return;
  const type = provenance === 'stored' && isPlainObject(value) && field.classOf?.(value, object as Dictionary);
  checkObject(type ? adopt(type, value, cursor) : value, cursor, provenance, field.hint?.discriminator?.key);
}

// The type errors that no rule finds.

/** What a `@Transform` returns is its author's business, short of text that is still unconverted. */
function typeMismatch({ provenance }: Subject, value: unknown, type: ValueType | undefined): Problem | undefined {
  if (!type || isNil(value) || hasType(value, type) || value instanceof Set) return undefined;
  return provenance !== 'built' && typeof value !== 'string' ? undefined : wrongType(type, value);
}

function nestedMismatch(subject: Subject, value: unknown, holds: Field['holds']): Problem | undefined {
  if (value === undefined || canHold(holds, value)) return undefined;
  const problem = value === null ? BLANK : WRONG_TYPE[holds === 'list' || holds === 'grid' ? 'array' : 'object'];
  return withOwnWords(problem, subject.field.nested!, (rule) => argumentsOf(rule, subject));
}

/** A file or a Buffer has no rules, so the nested DTO's would all be skipped. */
function canHold(holds: Field['holds'], value: unknown): boolean {
  if (Array.isArray(value)) return holds === 'list' || holds === 'grid' || holds === 'either';
  if (typeof value !== 'object' || value === null) return false;
  return isOrdinaryObject(value) || value instanceof Set || value instanceof Map || hasRules(value.constructor);
}
