import type { Class } from '../../support/classes.js';
import { isNil, isObject, isThenable, type Dictionary } from '../../support/objects.js';
import { blame, customProblem, passesBuiltIn, withOwnWords } from './blame.js';
import { isOrdinaryObject } from './convert.js';
import { noteRequest } from './request-of.js';
import { argumentsFor, hasRules, type Rule } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import type { Cursor } from '../cursor.js';
import type { Plan } from '../plans/plan.js';
import { BLANK, INVALID, problemDraft, WRONG_TYPE, type Problem, type ValueType } from '../problems.js';
import { hasType } from '../input/text-values.js';

// Runs a plan's rules on a finished instance, as class-validator's executor does.

/** One property of one object, as its rules see it. */
interface Subject {
  object: object;
  targetName: string;
  field: Field;
  value: unknown;
  provenance: Provenance;
}

/**
 * Who has made a value.
 * - `built`: this package, without strays.
 * - `foreign`: a `@Transform` or a pipe, so its objects may still have keys that are not permitted.
 * - `settled`: a pipe, and whatever keys it has are to stay.
 */
type Provenance = 'built' | 'foreign' | 'settled';

type Collection = unknown[] | Set<unknown> | Map<unknown, unknown>;

/** @param only For a partial DTO: the properties that were sent. */
export function checkObject(
  object: object,
  cursor: Cursor,
  provenance: Provenance = 'built',
  discriminatorKey?: string,
  only?: ReadonlySet<string>,
): void {
  const { findings, path } = cursor;
  if (path.length > findings.settings.maxDepth) throw cursor.tooDeep();
  const plan = cursor.plans.of(((Object.getPrototypeOf(object) as object | null)?.constructor ?? Object) as Class);
  if (plan.options.forbidsUnknown && plan.fields.length === 0) return cursor.report(INVALID);
  if (plan.asksApp) noteRequest(object, findings.request);
  if (provenance === 'foreign') strip(object as Dictionary, plan, cursor, discriminatorKey);

  for (const field of plan.fields) {
    if (findings.isFull) return;
    if (only && !only.has(field.property)) continue;
    const value = (object as Dictionary)[field.property];
    const maker = provenance === 'built' && field.isTransformed ? 'foreign' : provenance;
    const subject = { object, targetName: plan.name, field, value, provenance: maker };
    path.push(field.name);
    if (field.awaitsPromise && value instanceof Promise) checkLater(subject, value, cursor);
    else checkField(subject, cursor);
    path.pop();
  }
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

function nestedMismatch(subject: Subject, value: unknown, holds: Field['holds']): Problem | undefined {
  if (value === undefined || canHold(holds, value)) return undefined;
  const problem = value === null ? BLANK : WRONG_TYPE[holds === 'list' || holds === 'grid' ? 'array' : 'object'];
  return withOwnWords(problem, subject.field.nested!, (rule) => argumentsOf(rule, subject));
}

/** A file or a Buffer has no rules, so the nested DTO's would all be skipped. */
function canHold(holds: Field['holds'], value: unknown): boolean {
  if (Array.isArray(value)) return holds === 'list' || holds === 'grid' || holds === 'either';
  if (!isObject(value)) return false;
  return (
    isOrdinaryObject(value) ||
    (value as object) instanceof Set ||
    (value as object) instanceof Map ||
    hasRules((value as object).constructor)
  );
}

/** Text that could not be converted is refused even where no rule asks for the type. */
function textMismatch(
  { field, provenance }: Subject,
  value: unknown,
  type: ValueType | undefined,
  cursor: Cursor,
): Problem | undefined {
  if (!(cursor.isText || field.convertsJson) || !type || isNil(value) || hasType(value, type) || value instanceof Set)
    return undefined;
  // What a @Transform returns is its author's business, short of text that is still unconverted.
  return provenance !== 'built' && typeof value !== 'string' ? undefined : WRONG_TYPE[type];
}

/** False where the value is blank or of the wrong type. */
function applyBuiltIn(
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
  if (!failed && !mismatch) return true;

  const { problems, isFinal } = blame(failed ?? [], value, (rule) => argumentsOf(rule, subject), mismatch);
  const { stopsEarly } = cursor.plans.options;
  for (const problem of stopsEarly ? problems.slice(-1) : problems) cursor.report(problem, subject.field);
  return !isFinal && !stopsEarly;
}

/** False where the pipe's `stopAtFirstError` ends the value's check. */
function applyCustom(rules: Rule[], subject: Subject, value: unknown, cursor: Cursor): boolean {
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

function awaitResult(result: PromiseLike<unknown>, rule: Rule, subject: Subject, value: unknown, cursor: Cursor): void {
  const place = cursor.place(subject.field);
  const drafts = Promise.resolve(result).then((passes) =>
    passes ? [] : [problemDraft(customProblem(rule, value, argumentsOf(rule, subject)), place)],
  );
  cursor.findings.addLater(drafts);
}

function applies({ condition }: Rule, { object, value }: Subject): boolean {
  return !condition || !!condition(object, value);
}

function argumentsOf(rule: Rule, { object, value, targetName }: Subject): ReturnType<typeof argumentsFor> {
  return argumentsFor(rule, object, value, targetName);
}
