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
  return (member === undefined ? Reflect.getMetadata(key, target) : Reflect.getMetadata(key, target, member)) as T;
}
