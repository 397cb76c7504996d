import type { Class } from '../../support/classes.js';
import { isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Field } from '../plans/field.js';
import { isData } from '../values/containers.js';
import { BLANK, wrongType } from '../values/problems.js';
import { convertScalar, fromText, isNumeric } from '../values/scalars.js';
import { mapEntries } from './convert.js';
import type { Cursor } from './cursor.js';

// For the values that the app's own code makes into instances, or has made of them. No `@Transform` runs here.

/** Gives a class to an object that the app has made from an instance, as in `{ ...dto }`, so that its rules are asked. */
export function adopt(type: Class, source: Dictionary, cursor: Cursor): object {
  if (cursor.path.length >= cursor.maxDepth) throw cursor.tooDeep();
  const instance = new (type as new () => Dictionary)();
  const { fields } = cursor.plans.of(type);
  for (const [key, value] of Object.entries(source)) {
    if (key in Object.prototype) continue;
    const field = fields.find(({ property, nested }) => nested && property === key);
    Reflect.set(instance, key, field ? cursor.at(field.name, () => adoptNested(field, value, source, cursor)) : value);
  }
  return instance;
}

export function adoptNested(field: Field, value: unknown, owner: Dictionary, cursor: Cursor): unknown {
  const adoptAll = (all: unknown, isKeyed: boolean) =>
    cursor.mapDtos(all, { ...field, isKeyed }, owner, (type, item) => adopt(type, item, cursor));
  if (value instanceof Set) return new Set(adoptAll([...value], false) as unknown[]);
  const entries = value instanceof Map ? [...value] : field.holds === 'map' && isData(value) && Object.entries(value);
  return entries ? mapEntries(entries, cursor, (item) => adoptAll(item, false)) : adoptAll(value, !!field.isKeyed);
}

export interface Cleaning {
  /** Values are converted where a property has no `@Transform`. */
  converts: boolean;
  /** The pipe hands on an instance and not this copy, so a `@Transform` may still read the strays from its `obj`. */
  hidesStrays: boolean;
}

/** The input for a pipe of the app's: a plain copy without the keys that the class does not declare. */
export function clean(type: Class, value: unknown, cursor: Cursor, cleaning: Cleaning, keptKey?: string): unknown {
  if (!isPlainObject(value)) return value;
  const plan = cursor.plans.of(type);
  const copy: Dictionary = {};
  for (const key of Object.getOwnPropertyNames(value)) {
    const isSent = Object.prototype.propertyIsEnumerable.call(value, key);
    const field = isSent && plan.fieldFor(key);
    if (field) {
      copy[key] = cursor.at(key, () => cleanMember(field, value[key], value, cursor, cleaning));
      continue;
    }
    if (isSent && key !== keptKey) cursor.stray(key, value, () => plan.permitted.keys(), !plan.handlingOf(key));
    const enumerable = isSent && (key === keptKey || plan.options.strays === 'keep');
    if ((enumerable || cleaning.hidesStrays) && !(key in Object.prototype))
      Object.defineProperty(copy, key, { value: value[key], enumerable, writable: true, configurable: true });
  }
  return copy;
}

function cleanMember(field: Field, value: unknown, owner: Dictionary, cursor: Cursor, cleaning: Cleaning): unknown {
  if (field.isTransformed) return value;
  const convertsText = cursor.isText && cleaning.converts;
  if (convertsText && value === '' && field.takesNoEmptyText) return cursor.report(BLANK, field);
  const keptKey = field.hint?.discriminator?.key;
  if (field.nested)
    return cursor.mapDtos(value, field, owner, (type, item) => clean(type, item, cursor, cleaning, keptKey));
  const converted = convertsText ? fromText(value, field.text) : value;
  return cleaning.converts && field.hasScalarType ? strictly(converted, field, cursor) : converted;
}

/** The pipe's own `@Type` would make `true` of "false". What it makes NaN or an invalid date of, it refuses itself. */
function strictly(value: unknown, field: Field, cursor: Cursor): unknown {
  const { type } = field.text;
  if (Array.isArray(value)) return cursor.mapItems(value, (item) => strictly(item, field, cursor));
  if (value === null || value === undefined || !(isNumeric(type) || type === 'boolean')) return value;
  const isRefusedByPipe = isNumeric(type) && typeof value === 'string' && isNaN(Number(value));
  const converted = isRefusedByPipe ? value : convertScalar(value, type!);
  return converted ?? cursor.report(wrongType(type!, value), field);
}
