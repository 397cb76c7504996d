import { isObject, isPlainObject, itemsOf, type Dictionary } from '../../support/objects.js';

/** It looks like a plain object, and must be handed on whole. No JSON can have a function. */
export function isUploadedFile(value: Dictionary): boolean {
  return value.type === 'file' && typeof value.toBuffer === 'function';
}

/** An object as a parser makes it of what a client has written. */
export function isData(value: unknown): value is Dictionary {
  return isPlainObject(value) && !isUploadedFile(value);
}

/** Data or an instance, but not a Date, a Buffer, a file or the like. */
export function isOrdinaryObject(value: unknown): value is Dictionary {
  return Object.prototype.toString.call(value) === '[object Object]' && !isUploadedFile(value as Dictionary);
}

export function isDeeperThan(value: unknown, levels: number): boolean {
  if (!isObject(value)) return false;
  if (Array.isArray(value)) return levels < 1 || itemsOf(value).some((item) => isDeeperThan(item, levels - 1));
  // The look at `constructor` spares most objects the slow one at their prototype.
  if (value.constructor === Object ? isUploadedFile(value) : !isData(value)) return false;
  if (levels < 1) return true;
  for (const key in value) if (isObject(value[key]) && isDeeperThan(value[key], levels - 1)) return true;
  return false;
}
