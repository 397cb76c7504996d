import type { Class } from '../../support/classes.js';
import { isNil, isObject, isThenable, type Dictionary } from '../../support/objects.js';
import { blame, customProblem, passesBuiltIn, withOwnWords } from './blame.js';
import { argumentsFor, type Rule } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import type { Cursor } from '../findings.js';
import type { Plan } from '../plans/plan.js';
import { BLANK, problemDraft, WRONG_TYPE, type Problem, type ValueType } from '../problems.js';
import { hasType } from '../text/text-values.js';

// Runs a plan's rules on a finished instance, as class-validator's executor does.

/** One property of one object, as its rules see it. */
interface Subject {
  object: object;
  targetName: string;
  field: Field;
  value: unknown;
  /** A @Transform has made it, so its objects may still have keys that are not permitted. */
  isForeign: boolean;
}

type Collection = unknown[] | Set<unknown> | Map<unknown, unknown>;

export function checkObject(object: object, cursor: Cursor, isForeign = false, discriminatorKey?: string): void {
  const { findings, path } = cursor;
  if (path.length > findings.settings.maxDepth) throw cursor.tooDeep();
  const plan = findings.settings.plans.of(
    ((Object.getPrototypeOf(object) as object | null)?.constructor ?? Object) as Class,
  );
  if (isForeign) strip(object as Dictionary, plan, cursor, discriminatorKey);

  for (const field of plan.fields) {
    if (findings.isFull) return;
    const value = (object as Dictionary)[field.property];
    const subject = { object, targetName: plan.name, field, value, isForeign: isForeign || field.isTransformed };
    path.push(field.name);
    if (field.awaitsPromise && value instanceof Promise) checkLater(subject, value, cursor);
    else checkField(subject, cursor);
    path.pop();
  }
}

function strip(object: Dictionary, plan: Plan, cursor: Cursor, discriminatorKey?: string): void {
  for (const key of ArrayBuffer.isView(object) ? [] : Object.keys(object)) {
    if (plan.properties.has(key)) continue;
    const unsent = () => plan.fields.filter(({ property }) => object[property] === undefined).map(({ name }) => name);
    if (object[key] !== undefined && key !== discriminatorKey) cursor.stray(key, {}, unsent);
    Reflect.deleteProperty(object, key);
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

  const isCollection = isObject(value) && (Array.isArray(value) || value instanceof Set || value instanceof Map);
  const rules = isCollection ? field.onCollection : field.onValue;
  const mismatch = field.nested
    ? nestedMismatch(subject, value, field.holds)
    : textMismatch(subject, value, field.text.isList ? 'array' : field.text.type, cursor);
  if (!applyBuiltIn(rules.builtIn, subject, value, mismatch, cursor)) return;

  if (isCollection && !checkItems(subject, value, cursor)) return;
  for (const rule of rules.custom) applyCustom(rule, subject, value, cursor);
  if (field.nested && !isCollection && isObject(value))
    checkObject(value, cursor, subject.isForeign, field.discriminatorKey);
}

/** False where an item is blank or of the wrong type. */
function checkItems(subject: Subject, collection: Collection, cursor: Cursor): boolean {
  const { field } = subject;
  const { builtIn, custom } = field.onItems;
  if (!field.nested && builtIn.length + custom.length === 0 && !cursor.isText) return true;

  let areSound = true;
  (collection instanceof Set ? [...collection] : collection).forEach((item: unknown, key: unknown) => {
    if (cursor.findings.isFull) return;
    cursor.path.push(typeof key === 'number' ? key : String(key));
    const mismatch = field.nested
      ? nestedMismatch(subject, item, 'object')
      : textMismatch(subject, item, field.text.type, cursor);
    if (applyBuiltIn(builtIn, subject, item, mismatch, cursor)) {
      for (const rule of custom) applyCustom(rule, subject, item, cursor);
      if (field.nested && isObject(item)) checkObject(item, cursor, subject.isForeign, field.discriminatorKey);
    } else {
      areSound = false;
    }
    cursor.path.pop();
  });
  return areSound && !cursor.findings.isFull;
}

function nestedMismatch(subject: Subject, value: unknown, holds: Field['holds']): Problem | undefined {
  const isWrongArray = Array.isArray(value) && (holds === 'object' || holds === 'map');
  if (value === undefined || (isObject(value) && !isWrongArray)) return undefined;
  const problem = value === null ? BLANK : WRONG_TYPE[holds === 'list' ? 'array' : 'object'];
  return withOwnWords(problem, subject.field.nested!, (rule) => argumentsOf(rule, subject));
}

/** Text that could not be converted is refused even where no rule asks for the type. */
function textMismatch(
  { isForeign }: Subject,
  value: unknown,
  type: ValueType | undefined,
  cursor: Cursor,
): Problem | undefined {
  if (!cursor.isText || !type || isNil(value) || hasType(value, type) || value instanceof Set) return undefined;
  // What a @Transform returns is its author's business, short of text that is still unconverted.
  return isForeign && typeof value !== 'string' ? undefined : WRONG_TYPE[type];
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
  for (const problem of problems) cursor.report(problem, subject.field.name);
  return !isFinal;
}

function applyCustom(rule: Rule, subject: Subject, value: unknown, cursor: Cursor): void {
  if (!applies(rule, subject)) return;
  const args = argumentsOf(rule, subject);
  const result = rule.validator().validate(value, args);
  if (isThenable(result)) awaitResult(result, rule, subject, value, cursor);
  else if (!result) cursor.report(customProblem(rule, value, args), subject.field.name);
}

function awaitResult(result: PromiseLike<unknown>, rule: Rule, subject: Subject, value: unknown, cursor: Cursor): void {
  const place = cursor.place(subject.field.name);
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
