import { types } from 'node:util';

export type Dictionary = Record<string, unknown>;

export function isObject(value: unknown): value is Dictionary {
  return typeof value === 'object' && value !== null;
}

export function isRecord(value: unknown): value is Dictionary {
  return isObject(value) && !Array.isArray(value);
}

/** Also true for a parser's prototype-free objects, and for objects of another realm, as under Jest. */
export function isPlainObject(value: unknown): value is Dictionary {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isNil(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

export function isError(value: unknown): value is Error & Dictionary {
  return value instanceof Error || types.isNativeError(value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

export function nonEmptyString(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** A code or a pointer as text. Drivers and SDKs have numbers for codes. */
export function asText(value: unknown): string | undefined {
  return typeof value === 'number' ? String(value) : nonEmptyString(value);
}

/** The result, or `undefined` where getting it throws. */
export function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The object itself, or `undefined` where it has no members. */
export function presence<T extends object>(object: T | undefined): T | undefined {
  for (const key in object) if (Object.prototype.hasOwnProperty.call(object, key)) return object;
  return undefined;
}

/** Lists each item under each of its keys. */
export function groupBy<Item, Key>(items: readonly Item[], keysOf: (item: Item) => Key[]): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (!group) groups.set(key, [item]);
      else if (group.at(-1) !== item) group.push(item);
    }
  }
  return groups;
}

/** The value at a path of own keys. */
export function valueAt(root: unknown, path: readonly (string | number)[]): unknown {
  return path.reduce((node, key) => (isObject(node) && Object.hasOwn(node, key) ? node[key] : undefined), root);
}

/** An array without its holes. An older multer makes four billion of them from one field's name. */
export function itemsOf(array: readonly unknown[]): readonly unknown[] {
  for (let index = 0; index < array.length; index++) if (!(index in array)) return Object.values(array);
  return array;
}
