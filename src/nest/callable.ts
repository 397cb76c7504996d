import type { Type } from '@nestjs/common';
import type { Container } from './container.js';

/** Turns an option that may be a function, a class or an instance into an object with the given method. */
export async function toCallable<T extends object>(
  option: object,
  method: keyof T & string,
  container: Container,
): Promise<T> {
  if (typeof option !== 'function') return option as T;
  const isClass = /^class\b/.test(Function.prototype.toString.call(option)) || method in Object(option.prototype);
  if (!isClass) return { [method]: option } as T;

  if (container.provided(option).length > 0) {
    // The app's own instance, which may not be constructed yet.
    let instance: Record<string, (...args: unknown[]) => unknown> | undefined;
    return {
      [method]: (...args: unknown[]) => (instance ??= container.provided<typeof instance>(option)[0])![method](...args),
    } as T;
  }
  const created = await container.create(option as Type<T>);
  if (typeof created[method] !== 'function')
    throw new TypeError(`nestjs-rescue: ${option.name} has no method ${method}().`);
  return created;
}
