import type { TypeHelpOptions } from 'class-transformer';
import type { Class } from '../../support/classes.js';
import { isNil, isObject, isPlainObject, isRecord, itemsOf, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import { convertByLibrary, type TypeHint } from '../plans/class-transformer.js';
import { WRONG_TYPE } from '../problems.js';
import { dateFromJson } from '../input/dates.js';
import { isUploadedFile } from '../input/uploads.js';
import { scalarTypeOf } from '../input/text-values.js';

// Converts one value to the type that its `@Type` names, as class-transformer does.

/** Makes the instances among the values. */
export interface Maker {
  /** Undeclared keys are strays. */
  strips: boolean;
  make(type: Class, source: Dictionary, cursor: Cursor, discriminatorKey?: string): object;
}

export function convertHinted(
  value: unknown,
  hint: TypeHint,
  help: TypeHelpOptions,
  cursor: Cursor,
  maker: Maker,
): unknown {
  const { container, discriminator } = hint;
  const type = hint.fixed ?? hint.resolve(help);
  const convertOne = (item: unknown, itemType: unknown): unknown => {
    if (discriminator && Array.isArray(item)) return mapItems(item, cursor, (inner) => convertOne(inner, itemType));
    if (!discriminator || !isPlainObject(item)) return convert(item, itemType, cursor, maker);
    const { [discriminator.key]: _name, ...rest } = item;
    const subtype = discriminator.subtypeFor(item) ?? itemType;
    return convert(discriminator.isKept ? item : rest, subtype, cursor, maker, discriminator.key);
  };

  if (hint.isRecord) return isPlainObject(value) ? mapMembers(value, cursor, (item) => convertOne(item, type)) : value;
  if (Array.isArray(value)) {
    const items = mapItems(value, cursor, (item) => {
      const isPerItem = discriminator && !hint.fixed && isRecord(item);
      return convertOne(item, isPerItem ? hint.resolve({ newObject: [], object: item, property: undefined! }) : type);
    });
    return container === Array ? items : collect(items, container);
  }
  if (container === Map && isPlainObject(value))
    return buildMap(Object.entries(value), cursor, (item) => convertOne(item, type));
  if (value instanceof Map) return buildMap([...value], cursor, (item) => convertOne(item, type));
  return convertOne(value, type);
}

export function convert(
  value: unknown,
  type: unknown,
  cursor: Cursor,
  maker: Maker,
  discriminatorKey?: string,
): unknown {
  if (isNil(value)) return value;
  if (Array.isArray(value)) return mapItems(value, cursor, (item) => convert(item, type, cursor, maker));
  if (type === Date) return dateFromJson(value);
  if (type === Buffer || scalarTypeOf(type)) return convertScalar(value, type, cursor);
  if (!isObject(value) || isUploadedFile(value)) return value;
  // Middleware has put something there that no parser makes, such as a Date or an uploaded file.
  if (!isPlainObject(value) && !(type && isOrdinaryObject(value))) return value;

  if (type === Map) return buildMap(Object.entries(value), cursor, (item) => copyOf(item, cursor));
  // An object must not become an Array: one numeric key would make it billions of items long.
  if (type === Array || type === Set) cursor.reportUnreadable(WRONG_TYPE.array);
  else if (typeof type === 'function' && type !== Object)
    return maker.make(type as Class, value, cursor, discriminatorKey);
  return maker.strips ? maker.make(Object, value, cursor, discriminatorKey) : copyOf(value, cursor);
}

/** Not a Date, a Buffer, a File or the like. */
export function isOrdinaryObject(value: unknown): value is Dictionary {
  return Object.prototype.toString.call(value) === '[object Object]' && !isUploadedFile(value as Dictionary);
}

function convertScalar(value: unknown, type: unknown, cursor: Cursor): unknown {
  const converted = convertByLibrary(type, value);
  if (converted === undefined) cursor.reportUnreadable(WRONG_TYPE[scalarTypeOf(type) ?? 'string']);
  return converted ?? value;
}

function copyOf(source: unknown, cursor: Cursor): unknown {
  if (Array.isArray(source)) return mapItems(source, cursor, (item) => copyOf(item, cursor));
  const isData = isPlainObject(source) && !isUploadedFile(source);
  return isData ? mapMembers(source, cursor, (member) => copyOf(member, cursor)) : source;
}

/** A key such as `constructor` or `toString` would break the code that is handed the object, so it is a stray. */
export function mapMembers(source: Dictionary, cursor: Cursor, map: (member: unknown) => unknown): Dictionary {
  const copy: Dictionary = {};
  for (const key of Object.keys(source)) {
    if (key in Object.prototype || key === 'prototype') {
      cursor.stray(key, source, () => [], true);
      continue;
    }
    cursor.path.push(key);
    copy[key] = map(source[key]);
    cursor.path.pop();
  }
  return copy;
}

/** Holes are closed, as class-transformer closes them. */
export function mapItems(items: unknown[], cursor: Cursor, map: (item: unknown) => unknown): unknown[] {
  return itemsOf(items).map((item, index) => {
    cursor.path.push(index);
    const result = map(item);
    cursor.path.pop();
    return result;
  });
}

/** Puts items into the Set or the subclass of Array that a property is declared as. */
export function collect(items: unknown[], container: unknown): unknown {
  const prototype: unknown = typeof container === 'function' && container.prototype;
  if (container === Set || prototype instanceof Set) return new (container as SetConstructor)(items);
  return prototype instanceof Array ? (container as ArrayConstructor).from(items) : items;
}

function buildMap(
  entries: [unknown, unknown][],
  cursor: Cursor,
  map: (item: unknown) => unknown,
): Map<unknown, unknown> {
  const result = new Map<unknown, unknown>();
  for (const [key, item] of entries) {
    cursor.path.push(String(key));
    result.set(key, map(item));
    cursor.path.pop();
  }
  return result;
}
