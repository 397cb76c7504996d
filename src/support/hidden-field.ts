/** A value on a plain object that no copy, comparison or log sees. */
export interface HiddenField<T> {
  /** Once for each object. */
  add(object: object, value: T): void;
  of(object: unknown): T | undefined;
}

/** Its subclasses put their fields on the object that it is given. */
class Given {
  constructor(object: object) {
    return object;
  }
}

/**
 * A private field, which is added as fast as any property. `Object.defineProperty` and a WeakMap take many times as long.
 * @param name Unique in this package. The ES module and the CommonJS build, which may meet in one app, share by it.
 */
export function hiddenField<T>(name: string): HiddenField<T> {
  class Field extends Given {
    #value?: T;

    static add(object: object, value: T): void {
      new Field(object).#value = value;
    }

    static of(object: unknown): T | undefined {
      return typeof object === 'object' && object !== null && #value in object ? object.#value : undefined;
    }
  }
  return ((globalThis as Record<symbol, HiddenField<T> | undefined>)[Symbol.for(`nestjs-rescue.${name}`)] ??= Field);
}
