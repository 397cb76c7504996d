import type { Class } from '../../support/classes.js';
import type { Dictionary } from '../../support/objects.js';
import type { Input, Plan, Plans } from '../plans/plan.js';
import { compileBuild, type Build, type BuildSteps } from './compile-build.js';
import type { Cursor } from './cursor.js';
import { propertyValue, type Site } from './property-value.js';

// Makes instances as `plainToInstance` does, without touching the input. With `strips`, keys that a class does not
// permit are strays. That holds as far down as @ValidateNested reaches, like class-validator's `whitelist`.

/** One object on its way from the input to its instance. */
interface Work extends Site {
  plan: Plan;
  sent?: Set<string>;
}

/**
 * @param discriminatorKey It has chosen the class, so it is no stray.
 * @param sent For a partial DTO. It gets the properties that were sent, and no others are set.
 */
export function buildObject(
  type: Class,
  source: Dictionary,
  cursor: Cursor,
  strips: boolean,
  discriminatorKey?: string,
  sent?: Set<string>,
): object {
  const plan = cursor.plans.of(type);
  const compiled = strips && !sent && compiledBuild(plan, cursor.plans);
  if (compiled) return compiled(source, cursor, discriminatorKey);

  const work = workOn(plan, new (plan.type as new () => Dictionary)(), source, cursor, strips, sent);
  for (const key of Object.keys(source)) takeKey(work, key, discriminatorKey);
  takeUnsent(work);
  if (!sent) removeUnwanted(plan, work.instance, strips);
  return work.instance;
}

/** The same steps, with the plainest of them written out for one plan. */
function compiledBuild(plan: Plan, plans: Plans): Build | false {
  return (plan.compiled.build ??= (plans.compiles && compileBuild(plan, stepsFor(plan, plans))) ?? false) as
    Build | false;
}

function stepsFor(plan: Plan, plans: Plans): BuildSteps {
  return {
    buildOf: (type) => compiledBuild(plans.of(type), plans) as Build,
    takeKey: (instance, source, key, cursor, other) => takeKey(workOn(plan, instance, source, cursor), key, other),
    takeUnsent: (instance, source, cursor) => takeUnsent(workOn(plan, instance, source, cursor)),
    removeUnwanted: (instance) => removeUnwanted(plan, instance, true),
  };
}

function workOn(
  plan: Plan,
  instance: Dictionary,
  source: Dictionary,
  cursor: Cursor,
  strips = true,
  sent?: Set<string>,
): Work {
  // From here on the app's code may run, and values are walked that nobody has measured.
  cursor.measureDepth();
  return { plan, source, instance, cursor, strips, sent, build: buildObject };
}

function takeKey(work: Work, key: string, discriminatorKey?: string): void {
  const input = work.plan.permitted.get(key);
  if (input) assign(work, input, key, work.source[key]);
  else takeUndeclared(work, key, key === discriminatorKey);
}

/** class-transformer reads an exposed key even where the input lacks it. */
function takeUnsent(work: Work): void {
  const { plan, source } = work;
  for (const key of plan.exposedKeys) {
    if (Object.prototype.propertyIsEnumerable.call(source, key)) continue;
    const input = plan.permitted.get(key) ?? (showsUndeclared(work) ? plan.handlingOf(key) : undefined);
    if (input) assign(work, input, key, undefined);
  }
}

function showsUndeclared({ strips, plan: { options } }: Work): boolean {
  return !strips || options.strays === 'keep' || options.strays === 'defer';
}

function takeUndeclared(work: Work, key: string, isDiscriminator: boolean): void {
  const { plan, source, instance, cursor, strips } = work;
  // The look-up is slow, and a key that is only dropped needs none.
  const isOnlyDropped = !showsUndeclared(work) && !cursor.refusesStrays;
  // Nest's pipes drop this key at any depth, lest a deep merge reach a prototype through it.
  const input = isOnlyDropped || key === 'prototype' ? undefined : plan.handlingOf(key);
  if (!isDiscriminator && (strips || key === 'prototype'))
    cursor.stray(key, source, () => plan.permitted.keys(), !input);
  if (!input || !showsUndeclared(work)) return;
  const isDeferred = strips && plan.options.strays === 'defer' && !isDiscriminator;
  if (!isDeferred) return assign(work, input, key, source[key]);
  // What the client sent must not take the place of a default, or of a property that goes by another name.
  if (instance[input.property] !== undefined || plan.properties.has(input.property)) return;
  assign(work, input, key, source[key]);
  cursor.findings.removeLater(instance, input.property);
}

/** A class field that nobody has set is `undefined`, and would erase a stored value in `Object.assign(stored, dto)`. */
function removeUnwanted(plan: Plan, instance: Dictionary, strips: boolean): void {
  const { keepsUnset, strays } = plan.options;
  for (const key of Object.keys(instance)) {
    const isUnset = instance[key] === undefined;
    const isStray = strips && !plan.properties.has(key);
    if (isStray ? isUnset || strays === 'whitelist' : isUnset && !keepsUnset) Reflect.deleteProperty(instance, key);
  }
}

function assign(work: Work, input: Input, key: string, given: unknown): void {
  const { instance, plan, cursor } = work;
  const { property, field } = input;
  const { exposeDefaultValues, exposeUnsetFields = true } = plan.options.transform ?? {};
  if (typeof instance[property] === 'function' || (given === undefined && (exposeDefaultValues || work.sent))) return;

  const { findings, path } = cursor;
  const { refusalCount } = findings;
  path.push(key);
  const value = propertyValue(given, input, work);
  path.pop();
  // A nested DTO notes the refusals of its own properties.
  const isOwn = !field?.nested || field.isTransformed || field.hint?.discriminator;
  if (findings.refusalCount > refusalCount && isOwn) findings.noteRefused(instance, property, refusalCount);
  if (value !== undefined || exposeUnsetFields) instance[property] = value;
  work.sent?.add(property);
}
