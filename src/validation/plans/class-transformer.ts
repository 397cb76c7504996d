import { plainToInstance, TransformationType, Type, type TypeHelpOptions, type TypeMetadata } from 'class-transformer';
import { defaultMetadataStorage as storage } from 'class-transformer/cjs/storage.js';
import { watchRejection } from '../../support/callbacks.js';
import type { Class } from '../../support/classes.js';
import { isRecord, orUndefined, type Dictionary } from '../../support/objects.js';

// The only file that reads class-transformer's metadata.

const { PLAIN_TO_CLASS } = TransformationType;

// What `plainToInstance` shows a @Transform when it is called without options.
const DEFAULT_OPTIONS = Object.freeze({
  enableCircularCheck: false,
  enableImplicitConversion: false,
  excludeExtraneousValues: false,
  exposeDefaultValues: false,
  exposeUnsetFields: true,
  ignoreDecorators: false,
});

/** A property's `@Type`. */
export interface TypeHint {
  resolve(options: TypeHelpOptions): unknown;
  /** The type, where it does not depend on the input. */
  fixed?: unknown;
  /** The property's TypeScript type, which tells an array from a Set or a Map. */
  container?: unknown;
  discriminator?: { key: string; isKept: boolean; subtypeFor(value: unknown): unknown };
}

export type Transform = (value: unknown, source: Dictionary) => unknown;

/** What `plainToInstance` does with one key of an object. */
export interface KeyHandling {
  property: string;
  type?: TypeHint;
  transforms: Transform[];
}

/** A bundler can give this file another copy of class-transformer than the DTOs have, and nested rules would be skipped. */
export function checkSharedStorage(): void {
  class Probe {}
  Type(() => Probe)(Probe.prototype, 'probe');
  if (!storage.findTypeMetadata(Probe, 'probe')) {
    throw new Error(
      'nestjs-rescue cannot see the metadata of class-transformer. Keep class-transformer out of the bundle.',
    );
  }
}

/** The keys that `@Expose` has class-transformer read even where the input lacks them. */
export function exposedKeysOf(type: Class): string[] {
  const properties = storage.getExposedProperties(type, PLAIN_TO_CLASS);
  return [
    ...new Set(properties.map((property) => storage.findExposeMetadata(type, property)?.options?.name ?? property)),
  ];
}

export function exposedNameOf(type: Class, property: string): string | undefined {
  return storage.findExposeMetadata(type, property)?.options?.name;
}

/** Tells for any key what becomes of it in a class. `undefined` where it is skipped. */
export function keyHandlingOf(type: Class): (key: string) => KeyHandling | undefined {
  const exposed = storage.getStrategy(type) === 'excludeAll' ? exposedKeysOf(type) : undefined;
  const excluded = storage.getExcludedProperties(type, PLAIN_TO_CLASS);
  return (key) => {
    if (key === '__proto__' || key === 'constructor' || excluded.includes(key) || (exposed && !exposed.includes(key)))
      return undefined;
    if (storage.findExposeMetadata(type, key)?.options?.groups?.length) return undefined;
    const property = storage.findExposeMetadataByCustomName(type, key)?.propertyName ?? key;
    if (!isAssignable(type.prototype as object, property)) return undefined;
    return { property, type: typeHintOf(type, property), transforms: transformsOf(type, property) };
  };
}

export function typeHintOf(type: Class, property: string): TypeHint | undefined {
  const metadata = storage.findTypeMetadata(type, property) as TypeMetadata | undefined;
  if (!metadata) return undefined;
  const container: unknown = metadata.reflectedType;
  const typeFunction = (metadata.typeFunction ?? (() => container)) as (options?: TypeHelpOptions) => unknown;
  const resolve = (options?: TypeHelpOptions) => watchRejection('A @Type', typeFunction(options));
  const { discriminator, keepDiscriminatorProperty } = metadata.options ?? {};
  return {
    resolve,
    fixed: typeFunction.length === 0 ? orUndefined(resolve) : undefined,
    container,
    discriminator:
      discriminator?.property && discriminator.subTypes
        ? {
            key: discriminator.property,
            isKept: !!keepDiscriminatorProperty,
            subtypeFor: (value) =>
              isRecord(value)
                ? discriminator.subTypes.find(({ name }) => name === value[discriminator.property])?.value
                : undefined,
          }
        : undefined,
  };
}

export function transformsOf(type: Class, property: string): Transform[] {
  return storage
    .findTransformMetadatas(type, property, PLAIN_TO_CLASS)
    .filter(({ options }) => !options?.groups?.length)
    .map(
      (metadata): Transform =>
        (value, obj): unknown =>
          watchRejection(
            'A @Transform',
            metadata.transformFn({ value, key: property, obj, type: PLAIN_TO_CLASS, options: DEFAULT_OPTIONS }),
          ),
    );
}

/** Leaves a value to class-transformer. One that it cannot convert stays as it is, for the rules to refuse. */
export function convertByLibrary(type: unknown, value: unknown): unknown {
  return orUndefined(() => plainToInstance(type as new () => unknown, value)) ?? value;
}

/** False for a method, and for a getter without a setter. */
function isAssignable(prototype: object | null, property: string): boolean {
  if (!prototype) return true;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, property);
  return descriptor ? !!descriptor.set : isAssignable(Object.getPrototypeOf(prototype) as object | null, property);
}
