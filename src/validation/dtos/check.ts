import type { Class } from '../../support/classes.js';
import { isObject, isThenable, type Dictionary } from '../../support/objects.js';
import { compileCheck, type Check, type CheckSteps } from '../compiled/compile-check.js';
import type { Cursor } from '../cursor.js';
import type { Field } from '../plans/field.js';
import type { Plan, Plans } from '../plans/plan.js';
import { BLANK, INVALID } from '../problems.js';
import { applyBuiltIn, applyCustom, awaitResult, refuse, type Provenance, type Subject } from './ask.js';
import { resultOfThrow } from './blame.js';
import { nestedMismatch, textMismatch } from './mismatches.js';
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
  const plan = cursor.plans.of(((Object.getPrototypeOf(object) as object | null)?.constructor ?? Object) as Class);
  if (provenance === 'built' && !only && !cursor.isText) checkOf(plan, cursor.plans)(object, cursor);
  else checkByPlan(plan, object, cursor, provenance, discriminatorKey, only);
}

function checkByPlan(
  plan: Plan,
  object: object,
  cursor: Cursor,
  provenance: Provenance,
  discriminatorKey?: string,
  only?: ReadonlySet<string>,
): void {
  if (!enter(plan, object, cursor)) return;
  if (provenance === 'foreign') strip(object as Dictionary, plan, cursor, discriminatorKey);
  for (const field of plan.fields) {
    if (cursor.findings.isFull) return;
    if (!only || only.has(field.property)) checkProperty(subjectOf(field, object, provenance), cursor);
  }
}

const checks = new WeakMap<Plan, Check>();

/** The same steps, with the plainest of them written out for one plan. */
function checkOf(plan: Plan, plans: Plans): Check {
  let check = checks.get(plan);
  if (check) return check;
  const steps: CheckSteps = {
    checkOf: (type) => checkOf(plans.of(type), plans),
    enter: (object, cursor) => enter(plan, object, cursor),
    checkProperty: (field, object, cursor) => checkProperty(subjectOf(field, object, 'built'), cursor),
    resultOf: resultOfThrow,
    note(result, rule, failed, field, object, cursor) {
      if (!result) return failed ? [...failed, rule] : [rule];
      const subject = subjectOf(field, object, 'built');
      cursor.path.push(field.name);
      if (isThenable(result)) awaitResult(result, rule, subject, subject.value, cursor);
      cursor.path.pop();
      return failed;
    },
    refuse(failed, field, object, cursor) {
      const subject = subjectOf(field, object, 'built');
      cursor.path.push(field.name);
      const goesOn = refuse(failed, subject, subject.value, undefined, cursor);
      cursor.path.pop();
      return goesOn;
    },
  };
  check =
    (plans.compiles && compileCheck(plan, steps)) || ((object, cursor) => checkByPlan(plan, object, cursor, 'built'));
  checks.set(plan, check);
  return check;
}

/** False where the object's fields are not to be checked. */
function enter(plan: Plan, object: object, cursor: Cursor): boolean {
  if (cursor.path.length > cursor.maxDepth) throw cursor.tooDeep();
  if (plan.asksApp) noteRequest(object, cursor.findings.request);
  const isUnknown = plan.options.forbidsUnknown && plan.fields.length === 0;
  if (isUnknown) cursor.report(INVALID);
  return !isUnknown;
}

function subjectOf(field: Field, object: object, above: Provenance): Subject {
  const provenance = above === 'built' && field.isTransformed ? 'foreign' : above;
  return { object, field, value: (object as Dictionary)[field.property], provenance };
}

function checkProperty(subject: Subject, cursor: Cursor): void {
  const { field, value } = subject;
  cursor.path.push(field.name);
  if (field.awaitsPromise && value instanceof Promise) checkLater(subject, value, cursor);
  else checkField(subject, cursor);
  cursor.path.pop();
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

function checkLater(subject: Subject, promise: Promise<unknown>, cursor: Cursor): void {
  const later = cursor.fork();
  cursor.findings.addLater(
    promise.then((value) => {
      checkField({ ...subject, value }, later);
      return later.findings.settle();
    }),
  );
}

function checkField(subject: Subject, cursor: Cursor): void {
  const { object, field, value } = subject;
  for (const condition of field.conditions) if (!condition(object, value)) return;
  if (value === '' && cursor.isText && field.takesNoEmptyText) return cursor.report(BLANK, field);
  if (isSkipped(value, cursor)) {
    const rules = field.rules.filter(({ name }) => name === 'isDefined');
    return void applyBuiltIn(rules, subject, value, undefined, cursor);
  }

  const isCollection = isObject(value) && (Array.isArray(value) || value instanceof Set || value instanceof Map);
  const rules = isCollection ? field.onCollection : field.onValue;
  const mismatch = field.nested
    ? nestedMismatch(subject, value, field.holds)
    : textMismatch(subject, value, field.text.isList ? 'array' : field.text.type, cursor);
  if (!applyBuiltIn(rules.builtIn, subject, value, mismatch, cursor)) return;

  if (isCollection && !checkItems(subject, value, cursor)) return;
  if (!applyCustom(rules.custom, subject, value, cursor)) return;
  if (!field.nested || isCollection || !isObject(value)) return;
  if (field.holds === 'record') checkMembers(subject, Object.entries(value), cursor);
  else checkObject(value, cursor, subject.provenance, field.discriminatorKey);
}

/** The pipe's `skip…Properties`. They spare a value all rules but `IsDefined`. */
function isSkipped(value: unknown, { plans: { options } }: Cursor): boolean {
  return !!(value === undefined ? options.skipsUndefined : value === null && options.skipsNull);
}

/** False where an item is blank or of the wrong type. */
function checkItems(subject: Subject, collection: Collection, cursor: Cursor): boolean {
  const { field } = subject;
  const { builtIn, custom } = field.onItems;
  if (!field.nested && builtIn.length + custom.length === 0 && !cursor.isText) return true;

  const { findings } = cursor;
  let areSound = true;
  (collection instanceof Set ? [...collection] : collection).forEach((item: unknown, key: unknown) => {
    if (findings.isFull) return;
    const countBefore = findings.count;
    cursor.path.push(typeof key === 'number' ? key : String(key));
    const mismatch = field.nested
      ? isSkipped(item, cursor)
        ? undefined
        : nestedMismatch(subject, item, field.holds === 'grid' ? 'list' : 'object')
      : textMismatch(subject, item, field.text.type, cursor);
    if (applyBuiltIn(builtIn, subject, item, mismatch, cursor)) {
      if (applyCustom(custom, subject, item, cursor) && field.nested && isObject(item)) {
        if (Array.isArray(item)) checkMembers(subject, [...item.entries()], cursor);
        else checkObject(item, cursor, subject.provenance, field.discriminatorKey);
      }
    } else {
      areSound = false;
    }
    if (findings.count > countBefore && typeof item === 'string' && item.includes(',')) cursor.hintAtCommas(field);
    cursor.path.pop();
  });
  return areSound && !cursor.findings.isFull;
}

/** The values of a record, or one row of an array of arrays. */
function checkMembers(subject: Subject, members: [string | number, unknown][], cursor: Cursor): void {
  for (const [key, member] of members) {
    if (cursor.findings.isFull) return;
    cursor.path.push(key);
    const mismatch = nestedMismatch(subject, member, 'object');
    if (mismatch) cursor.report(mismatch, subject.field);
    else if (isObject(member)) checkObject(member, cursor, subject.provenance, subject.field.discriminatorKey);
    cursor.path.pop();
  }
}
