import { isObject, type Dictionary } from '../../support/objects.js';

// A key that the reading has replaced stays on the request, so that code which looks it up keeps working. It is not
// enumerable, so that nothing takes it for input.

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
