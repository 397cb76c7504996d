import { isDeepStrictEqual } from 'node:util';
import { isObject, type Dictionary } from '../../support/objects.js';
import { isData } from '../values/containers.js';

// A key that the reading has replaced stays on the request, so that code which looks it up or writes to it keeps
// working. It is not enumerable, so that nothing takes it for input.

export function keepReadable(read: object, sent: Dictionary, keys: Iterable<string>): void {
  for (const key of keys) {
    if (Object.hasOwn(sent, key) && !Object.hasOwn(read, key))
      Object.defineProperty(read, key, { value: sent[key], writable: true, configurable: true });
  }
}

/** Has these keys of one object stand for the same keys of another, for reading and for writing. */
export function forwardKeys(from: object, keys: Iterable<string>, target: () => unknown, enumerable = false): void {
  const to = () => [target()].find(isObject) ?? {};
  for (const key of keys) {
    if (key in Object.prototype) continue;
    const [get, set] = [() => to()[key], (value: unknown) => void (to()[key] = value)];
    Object.defineProperty(from, key, { get, set, enumerable, configurable: true });
  }
}

/**
 * What the app has written in the client's spelling and no forwarded key has passed on. To delete `data` or `ids[]` is
 * no edit: code that reads that spelling itself does so once it has moved the value.
 */
export function editedKeys(present: unknown, read: unknown, sent: Dictionary, flat: string[] = [], isDocument = false) {
  if (!isObject(present) || !isObject(read)) return undefined;
  const bracketed = Object.getOwnPropertyNames(present).filter((key) => key.includes('[', 1));
  const edits = [...flat, ...bracketed, ...(isDocument ? ['data'] : [])].flatMap((key): [string, unknown][] => {
    const now = Object.getOwnPropertyDescriptor(Object.hasOwn(present, key) ? present : read, key);
    const isEdited = !now?.get && now?.value !== sent[key] && !(key in Object.prototype);
    return isEdited && (key !== 'data' || (now && !now.enumerable)) ? [[key, now?.value]] : [];
  });
  return edits.length > 0 ? Object.fromEntries(edits) : undefined;
}

/** Changes `present` as `before` has changed into `after`, but for what has reached `read` through a forwarded key. */
export function carryOver(present: unknown, read: unknown, before: unknown, after: unknown): unknown {
  if (after === before || after === read) return present;
  const all = [present, before, after];
  const isAlikeList = (list: unknown) => Array.isArray(list) && list.length === (present as unknown[]).length;
  if (!all.every(isAlikeList) && !all.every(isData)) return isDeepStrictEqual(before, after) ? present : after;
  const [target, from, to] = all as Dictionary[];
  for (const key of Object.keys({ ...from, ...to })) {
    if (key in Object.prototype) continue;
    const value = carryOver(target[key], (read as Dictionary | undefined)?.[key], from[key], to[key]);
    if (value === undefined) Reflect.deleteProperty(target, key);
    else target[key] = value;
  }
  return target;
}
