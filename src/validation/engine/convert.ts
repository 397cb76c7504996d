import type { TypeHelpOptions } from 'class-transformer';
import type { Class } from '../../support/classes.js';
import { isNil, isObject, isPlainObject, isRecord, type Dictionary } from '../../support/objects.js';
import { convertByLibrary, type TypeHint } from '../plans/class-transformer.js';
import type { Field } from '../plans/field.js';
import { isData, isOrdinaryObject, isUploadedFile } from '../values/containers.js';
import { dateFromJson, dateFromText } from '../values/dates.js';
import { BLANK, notIncluded, WRONG_TYPE, wrongType } from '../values/problems.js';
import { convertScalar, scalarTypeOf, type ValueType } from '../values/scalars.js';
import type { Cursor } from './cursor.js';

// Converts one value to the type that its `@Type` names, as class-transformer does, but for scalars: those are strict.

/** One property's value on its way to its type. */
export interface Conversion {
  cursor: Cursor;
  field?: Field;
  hint?: TypeHint;
  /** The undeclared keys of its objects are strays. */
  strips: boolean;
  build(type: Class, source: Dictionary, cursor: Cursor, strips: boolean, discriminatorKey?: string): object;
}

export function convertHinted(value: unknown, hint: TypeHint, help: TypeHelpOptions, how: Conversion): unknown {
  const { container, discriminator } = hint;
  const { cursor } = how;
  const type = hint.fixed ?? hint.resolve(help);
  const convertOne = (item: unknown, itemType = type): unknown => {
    if (discriminator && Array.isArray(item)) return cursor.mapItems(item, (inner) => convertOne(inner, itemType));
    if (!discriminator || !isData(item)) return convert(item, itemType, how);
    const { [discriminator.key]: name, ...rest } = item;
    const subtype = discriminator.subtypeFor(item);
    if (subtype || !cursor.plans.options.strict)
      return convert(discriminator.isKept ? item : rest, subtype ?? itemType, how);
    cursor.at(discriminator.key, () => cursor.refuse(isNil(name) ? BLANK : notIncluded(discriminator.names)));
    return UNMADE;
  };

  if (hint.isRecord) return isData(value) ? cursor.mapMembers(value, convertOne) : value;
  if (Array.isArray(value)) {
    const scalar = scalarTypeOf(type);
    if (scalar && scalarTypeOf(container) && !how.field?.isTransformed) return refuseScalar(value, scalar, how);
    const items = cursor.mapItems(value, (item) => {
      const isPerItem = discriminator && !hint.fixed && isRecord(item);
      return convertOne(item, isPerItem ? hint.resolve({ newObject: [], object: item, property: undefined! }) : type);
    });
    return container === Array ? items : collect(items, container);
  }
  if (container === Map && isData(value)) return mapEntries(Object.entries(value), cursor, convertOne);
  return value instanceof Map ? mapEntries([...value], cursor, convertOne) : convertOne(value);
}

/** Stands in for a nested object that has been refused, so that no rule says more of it. */
export const UNMADE = Object.freeze({});

export function convert(value: unknown, type: unknown, how: Conversion): unknown {
  const { cursor, strips } = how;
  if (isNil(value)) return value;
  if (Array.isArray(value)) return cursor.mapItems(value, (item) => convert(item, type, how));
  if (type === Buffer) return convertByLibrary(type, value) ?? refuseScalar(value, 'string', how);
  const scalar = scalarTypeOf(type);
  if (scalar) return toScalar(value, type, scalar, how);
  if (!isObject(value) || isUploadedFile(value)) return value;
  // Middleware has put something there that no parser makes, such as a Date or an uploaded file.
  if (!isPlainObject(value) && !(type && isOrdinaryObject(value))) return value;

  if (type === Map) return mapEntries(Object.entries(value), cursor, (item) => copyOf(item, cursor));
  const discriminatorKey = how.hint?.discriminator?.key;
  // An object must not become an Array: one numeric key would make it billions of items long.
  if (type === Array || type === Set) cursor.refuse(WRONG_TYPE.array);
  else if (typeof type === 'function' && type !== Object)
    return how.build(type as Class, value, cursor, strips, discriminatorKey);
  return strips ? how.build(Object, value, cursor, true, discriminatorKey) : copyOf(value, cursor);
}

function toScalar(value: unknown, type: unknown, scalar: ValueType, how: Conversion): unknown {
  const isAsText = how.cursor.isText || how.hint?.isImplicit;
  // An invalid date is refused after the `@Transform`s, which may still make something of it.
  if (scalar === 'date')
    return isAsText && typeof value === 'string' ? (dateFromText(value) ?? new Date(NaN)) : dateFromJson(value);
  // class-transformer leaves a BigInt to the app.
  if (scalar === 'bigint' && !isAsText) return value;
  // Such as an ObjectId, which no client can have sent.
  const isAppsOwn = isObject(value) && !isPlainObject(value) && scalar !== 'boolean';
  return (isAppsOwn ? convertByLibrary(type, value) : convertScalar(value, scalar)) ?? refuseScalar(value, scalar, how);
}

function refuseScalar(value: unknown, scalar: ValueType, { cursor, field }: Conversion): unknown {
  cursor.refuse(wrongType(field?.text.type ?? scalar, value), field);
  return value;
}

function copyOf(source: unknown, cursor: Cursor): unknown {
  if (Array.isArray(source)) return cursor.mapItems(source, (item) => copyOf(item, cursor));
  return isData(source) ? cursor.mapMembers(source, (member) => copyOf(member, cursor)) : source;
}

/** Puts items into the Set or the subclass of Array that a property is declared as. */
function collect(items: unknown[], container: unknown): unknown {
  const prototype: unknown = typeof container === 'function' && container.prototype;
  if (container === Set || prototype instanceof Set) return new (container as SetConstructor)(items);
  return prototype instanceof Array ? (container as ArrayConstructor).from(items) : items;
}

export function mapEntries(
  entries: [unknown, unknown][],
  cursor: Cursor,
  map: (item: unknown) => unknown,
): Map<unknown, unknown> {
  return new Map(entries.map(([key, item]) => [key, cursor.atClientKey(String(key), () => map(item))]));
}
