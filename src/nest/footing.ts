import { orUndefined } from '../support/objects.js';
import nestVersion from './version.cjs';

// The peer range admits releases of Nest that do not exist yet. Every use of an internal goes through these functions,
// so that a release which has changed one stops the boot. Names are given as text, since a minifier renames classes.

/** @param name As in Nest's source: `RouterExecutionContext.create`. */
export function lostFooting(name: string, cause?: unknown): never {
  const version = nestVersion();
  throw new Error(
    `nestjs-rescue relies on Nest's ${name}, which is missing or has changed in ` +
      `${version ? `Nest ${version}` : 'this version of Nest'}. Upgrade nestjs-rescue, or use an earlier Nest.`,
    { cause },
  );
}

/** Stops the boot if `holds` returns something falsy, or throws. */
export function rely(name: string, holds: () => unknown): void {
  if (!orUndefined(holds)) lostFooting(name);
}

export function relyOnMembers(ownerName: string, owner: unknown, members: readonly string[]): void {
  for (const member of members) if (!(member in Object(owner))) lostFooting(`${ownerName}.${member}`);
}

/** For `import * as file`. A named import of a lost export would be `undefined` in CommonJS. */
export function exported<File extends object, Name extends keyof File & string>(file: File, name: Name): File[Name] {
  return file[name] ?? lostFooting(name);
}

const wrapped = new WeakMap<object, Set<string>>();

/**
 * Replaces a method of a prototype or an instance. Each hook goes in once, however many apps ask for it. A hook is known
 * by its source, so that two features can each wrap one method.
 * @param name `Class.method`
 */
export function wrap<Method>(owner: object, name: `${string}.${string}`, around: (original: Method) => Method): void {
  const hooks = wrapped.get(owner) ?? new Set();
  const hook = `${name} ${String(around)}`;
  if (hooks.has(hook)) return;
  const key = name.slice(name.indexOf('.') + 1);
  const original: unknown = Reflect.get(owner, key);
  if (typeof original !== 'function') lostFooting(name);
  Reflect.set(owner, key, around(original as Method));
  wrapped.set(owner, hooks.add(hook));
}
