import type { Class } from '../../support/classes.js';
import type { Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import { compileBuild, type Build, type BuildSteps } from '../compiled/compile-build.js';
import type { Input, Plan, Plans } from '../plans/plan.js';
import type { Maker } from './convert.js';
import { propertyValue, type Site } from './property-value.js';

// Makes instances as `plainToInstance` does, without touching the input. With `strips`, keys that a class does not
// permit are strays. That holds as far down as @ValidateNested reaches, like class-validator's `whitelist`.

/** One object on its way from the input to its instance. */
interface Work extends Site {
  plan: Plan;
  strips: boolean;
  sent?: Set<string>;
}

const [STRIPPING, KEEPING] = [true, false].map((strips): Maker => ({
  strips,
  make: (type, source, cursor, key) => buildObject(type, source, cursor, strips, key),
}));

/**
 * @param discriminatorKey Belongs to the parent's `@Type`, so it is no stray.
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
  if (strips && !sent && !cursor.isText) return buildOf(plan, cursor.plans)(source, cursor, discriminatorKey);
  return buildByPlan(plan, source, cursor, strips, discriminatorKey, sent);
}

function buildByPlan(
  plan: Plan,
  source: Dictionary,
  cursor: Cursor,
  strips: boolean,
  discriminatorKey?: string,
  sent?: Set<string>,
): object {
  const work = workOn(plan, new (plan.type as new () => Dictionary)(), source, cursor, strips, sent);
  for (const key of Object.keys(source)) takeKey(work, key, discriminatorKey);
  takeUnsent(work);
  removeUnwanted(plan, work.instance, strips);
  return work.instance;
}

const builds = new WeakMap<Plan, Build>();

/** The same steps, with the plainest of them written out for one plan. */
function buildOf(plan: Plan, plans: Plans): Build {
  let build = builds.get(plan);
  if (build) return build;
  const steps: BuildSteps = {
    buildOf: (type) => buildOf(plans.of(type), plans),
    takeKey: (instance, source, key, cursor, other) =>
      takeKey(workOn(plan, instance, source, cursor, true), key, other),
    takeUnsent: (instance, source, cursor) => takeUnsent(workOn(plan, instance, source, cursor, true)),
    removeUnwanted: (instance) => removeUnwanted(plan, instance, true),
  };
  build =
    (plans.compiles && compileBuild(plan, steps)) ||
    ((source, cursor, key) => buildByPlan(plan, source, cursor, true, key));
  builds.set(plan, build);
  return build;
}

function workOn(
  plan: Plan,
  instance: Dictionary,
  source: Dictionary,
  cursor: Cursor,
  strips: boolean,
  sent?: Set<string>,
): Work {
  // From here on the app's code may run, and values are walked that nobody has measured.
  cursor.measureDepth();
  return { plan, source, instance, cursor, strips, sent, nested: strips ? STRIPPING : KEEPING, loose: KEEPING };
}

function takeKey(work: Work, key: string, discriminatorKey?: string): void {
  const { plan, source, cursor } = work;
  const input = plan.permitted.get(key);
  if (!input) takeUndeclared(work, key, key === discriminatorKey);
  else if (source[key] !== '' || !cursor.dropsEmpty || !input.field?.takesNoEmptyText)
    assign(work, input, key, source[key]);
  else if (plan.exposedKeys.includes(key)) assign(work, input, key, undefined);
}

/** class-transformer reads an exposed key even where the input lacks it. */
function takeUnsent(work: Work): void {
  const { plan, source } = work;
  for (const key of plan.exposedKeys) {
    if (Object.hasOwn(source, key)) continue;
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
  const { exposeDefaultValues, exposeUnsetFields = true } = plan.options.transform ?? {};
  if (typeof instance[input.property] === 'function' || (given === undefined && (exposeDefaultValues || work.sent)))
    return;
  cursor.path.push(key);
  const value = propertyValue(given, input, work);
  cursor.path.pop();
  if (value !== undefined || exposeUnsetFields) instance[input.property] = value;
  work.sent?.add(input.property);
}
