import { classesOf, type Class } from '../support/classes.js';
import { isObject, isPlainObject } from '../support/objects.js';

// The other forms are a private field as TypeScript and esbuild compile it for older targets.
const PRIVATE_FIELD = /\bthis\.#|\b__classPrivateField[GS]et\b|\b__private[GS]et\(/;

const privacy = new WeakMap<Class, boolean>();

/**
 * A text that changes whenever the value does. It is the value's JSON, with the content that JSON leaves out put in.
 * Content that cannot be read is a `TypeError`: a fingerprint without it would keep a stale copy fresh for ever.
 */
export function fingerprint(value: unknown): string {
  return JSON.stringify(value, function (this: object, _key, member: unknown) {
    if (typeof member === 'bigint') return String(member);
    if (typeof member === 'number' && !Number.isFinite(member)) return { $number: String(member) };
    // An instance's function is one of its methods. Anywhere else it stands where its result was meant.
    if (typeof member === 'function' && (Array.isArray(this) || isPlainObject(this))) refuse('a function');
    if (typeof member === 'symbol') refuse('a symbol');
    return isObject(member) && !Array.isArray(member) ? contentOf(member) : member;
  });
}

function contentOf(object: object): object {
  if (ArrayBuffer.isView(object) && Symbol.iterator in object) return object;
  // Reading an iterator would use it up.
  if (Symbol.iterator in object && !('next' in object))
    return { ...object, $items: [...(object as Iterable<unknown>)] };
  const kind = Object.prototype.toString.call(object).slice('[object '.length, -1);
  if (kind !== 'Object') refuse(`this ${kind}`);
  if (!isPlainObject(object) && classesOf(object).some(hasPrivateFields))
    refuse(`the private members of ${object.constructor.name}`);
  return object;
}

function hasPrivateFields(type: Class): boolean {
  if (!privacy.has(type)) privacy.set(type, PRIVATE_FIELD.test(Function.prototype.toString.call(type)));
  return privacy.get(type)!;
}

function refuse(what: string): never {
  throw new TypeError(
    `An etag cannot be made from ${what}. Give a JSON value, a Set, a Map or an object with toJSON().`,
  );
}
