import type { Class } from '../../support/classes.js';
import { isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import type { Field } from '../plans/field.js';
import type { Plan } from '../plans/plan.js';
import { BLANK } from '../problems.js';
import { asEntries } from '../input/brackets.js';
import { asList, fromText, jsonIn } from '../input/text-values.js';
import { mapItems, mapMembers } from './convert.js';

// Prepares the input for a pipe of the app's own, which then makes the instance and asks the rules itself.

export interface Cleaning {
  /** Text is converted where a property has no `@Transform`. */
  convertsText: boolean;
  /** The pipe hands on an instance and not this copy, so a `@Transform` may still read the strays from its `obj`. */
  hidesStrays: boolean;
}

/** A plain copy without the keys that the class does not declare. What is no plain object is the pipe's to judge. */
export function clean(
  type: Class,
  value: unknown,
  cursor: Cursor,
  cleaning: Cleaning,
  discriminatorKey?: string,
): unknown {
  if (!isPlainObject(value)) return value;
  const plan = cursor.plans.of(type);
  const copy: Dictionary = {};
  for (const key of Object.keys(value)) {
    const field = fieldFor(plan, key);
    if (field) {
      cursor.path.push(key);
      const member = cleanMember(field, value[key], cursor, cleaning);
      cursor.path.pop();
      if (member !== undefined) copy[key] = member;
      continue;
    }
    const isDiscriminator = key === discriminatorKey;
    if (!isDiscriminator) cursor.stray(key, value, () => plan.permitted.keys(), !plan.handlingOf(key));
    const enumerable = isDiscriminator || plan.options.strays === 'keep';
    if ((enumerable || cleaning.hidesStrays) && !(key in Object.prototype))
      Object.defineProperty(copy, key, { value: value[key], enumerable, writable: true, configurable: true });
  }
  // The bracketed keys as they were sent.
  for (const key of cleaning.hidesStrays ? Object.getOwnPropertyNames(value) : []) {
    if (key.includes('[') && !Object.hasOwn(copy, key)) Object.defineProperty(copy, key, { value: value[key] });
  }
  return copy;
}

/** A declared key that class-transformer would skip stays: the pipe may have options that the plan does not know. */
function fieldFor({ permitted, fields }: Plan, key: string): Field | undefined {
  return permitted.get(key)?.field ?? fields.find(({ name, property }) => key === name || key === property);
}

function cleanMember(field: Field, value: unknown, cursor: Cursor, cleaning: Cleaning): unknown {
  if (field.isTransformed) return value;
  const convertsText = cursor.isText && cleaning.convertsText;
  if (convertsText && value === '' && field.takesNoEmptyText)
    return cursor.dropsEmpty ? undefined : cursor.report(BLANK, field);
  if (!field.nested) return convertsText ? fromText(value, field.text, cursor.origin.isForm) : value;

  const cleanItem = (item: unknown): unknown => {
    if (Array.isArray(item)) return mapItems(item, cursor, cleanItem);
    const type = field.hint?.discriminator?.subtypeFor(item) ?? field.hint?.fixed ?? field.impliedType;
    return type && type !== Object ? clean(type as Class, item, cursor, cleaning, field.discriminatorKey) : item;
  };
  const isKeyed = field.holds === 'map' || field.holds === 'record';
  const given = !convertsText
    ? value
    : isKeyed
      ? asEntries(value)
      : (jsonIn(value) ?? (field.text.isList ? asList(value) : value));
  if (given !== value) cursor.refuseDeepNesting(given);
  return isKeyed && isPlainObject(given) ? mapMembers(given, cursor, cleanItem) : cleanItem(given);
}
