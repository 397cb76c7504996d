import type { Class } from '../../support/classes.js';
import { isObject, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import type { Input, Plan } from '../plans/plan.js';
import { fromJson, fromText } from '../text/text-values.js';
import { collect, convert, convertHinted, type Maker } from './convert.js';

// Makes instances as `plainToInstance` does, without touching the input. With `strips`, keys that a class does not
// permit are strays. That holds as far down as @ValidateNested reaches, like class-validator's `whitelist`.

/** One object on its way from the input to its instance. */
interface Work {
  plan: Plan;
  source: Dictionary;
  instance: Dictionary;
  cursor: Cursor;
  strips: boolean;
}

const [STRIPPING, KEEPING] = [true, false].map((strips): Maker => ({
  strips,
  make: (type, source, cursor, key) => buildObject(type, source, cursor, strips, key),
}));

/** @param discriminatorKey Belongs to the parent's `@Type`, so it is no stray. */
export function buildObject(
  type: Class,
  source: Dictionary,
  cursor: Cursor,
  strips: boolean,
  discriminatorKey?: string,
): object {
  const plan = cursor.plans.of(type);
  const work = { plan, source, instance: new (type as new () => Dictionary)(), cursor, strips };

  for (const key of Object.keys(source)) {
    const input = plan.permitted.get(key);
    if (!input) takeUndeclared(work, key, key === discriminatorKey);
    else if (source[key] !== '' || !cursor.origin.dropsEmpty || !input.field?.takesNoEmptyText)
      assign(work, input, key, source[key]);
    else if (plan.exposedKeys.includes(key)) assign(work, input, key, undefined);
  }
  for (const key of plan.exposedKeys) {
    if (Object.hasOwn(source, key)) continue;
    const input = plan.permitted.get(key) ?? (showsUndeclared(work) ? plan.handlingOf(key) : undefined);
    if (input) assign(work, input, key, undefined);
  }
  removeUnwanted(work);
  return work.instance;
}

function showsUndeclared({ strips, plan: { options } }: Work): boolean {
  return !strips || options.strays === 'keep' || options.strays === 'defer';
}

function takeUndeclared(work: Work, key: string, isDiscriminator: boolean): void {
  const { plan, source, instance, cursor, strips } = work;
  // Nest's pipes drop this key at any depth, lest a deep merge reach a prototype through it.
  const input = key === 'prototype' ? undefined : plan.handlingOf(key);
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
function removeUnwanted({ plan, instance, strips }: Work): void {
  const { keepsUnset, strays } = plan.options;
  for (const key of Object.keys(instance)) {
    const isUnset = instance[key] === undefined;
    const isStray = strips && !plan.properties.has(key);
    if (isStray ? isUnset || strays === 'whitelist' : isUnset && !keepsUnset) Reflect.deleteProperty(instance, key);
  }
}

function assign(work: Work, input: Input, key: string, given: unknown): void {
  const { instance, plan } = work;
  const { exposeDefaultValues, exposeUnsetFields = true } = plan.options.transform ?? {};
  if (typeof instance[input.property] === 'function' || (given === undefined && exposeDefaultValues)) return;
  const value = valueOf(work, input, key, given);
  if (value !== undefined || exposeUnsetFields) instance[input.property] = value;
}

function valueOf({ source, instance, cursor, strips }: Work, input: Input, key: string, given: unknown): unknown {
  const { property, type: hint, transforms, field } = input;
  const text = cursor.isText ? field?.text : undefined;
  if (text && given === '' && field?.takesNoEmptyText) return given;
  const replacesType = !!field && (text ? field.hasScalarType : field.convertsJson);

  // A @Transform is written for what it would get without this module: the text, or the result of its @Type.
  let value = given;
  if (text && transforms.length === 0) value = fromText(value, text);
  else if (replacesType)
    value = text
      ? fromText(value, { type: text.type, isList: Array.isArray(value) })
      : fromJson(value, field.text.type);

  if (replacesType) {
    if (Array.isArray(value)) value = collect(value, hint?.container);
  } else if (hint || isObject(value)) {
    cursor.path.push(key);
    const maker = strips && field?.nested && transforms.length === 0 ? STRIPPING : KEEPING;
    value = hint
      ? convertHinted(value, hint, { newObject: instance, object: source, property }, cursor, maker)
      : convert(value, field?.impliedType, cursor, maker);
    cursor.path.pop();
  }

  for (const transform of transforms) value = transform(value, source);
  return text && transforms.length > 0 ? fromText(value, text) : value;
}
