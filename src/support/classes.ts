import { isObject } from './objects.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- `never[]` would refuse to construct, `unknown[]` to accept
export type Class<T = object> = abstract new (...args: any[]) => T;

/** A class and its ancestors, nearest first. */
export function lineage(type: unknown): Class[] {
  const classes: Class[] = [];
  for (let next = type; typeof next === 'function' && next.prototype; next = Object.getPrototypeOf(next)) {
    classes.push(next as Class);
  }
  return classes;
}

/** The class of a value and its ancestors, nearest first. An own `constructor` member is only data. */
export function classesOf(value: unknown): Class[] {
  return isObject(value) ? lineage((Object.getPrototypeOf(value) as object | null)?.constructor) : [];
}

export function readMetadata<T>(key: string, target: object, member?: string): T | undefined {
  // The boot asks each route for many keys that it lacks, and each step up the prototype chain is another search.
  const read = inheritsNothing(target) ? Reflect.getOwnMetadata : Reflect.getMetadata;
  return (member === undefined ? read(key, target) : read(key, target, member)) as T;
}

/** A method, or a class that extends none. A subclass that is compiled to ES5 shows its parent only by its prototype. */
function inheritsNothing(target: object): boolean {
  if (Object.getPrototypeOf(target) !== Function.prototype) return false;
  const { prototype } = target as { prototype?: object };
  return !prototype || Object.getPrototypeOf(prototype) === Object.prototype;
}
