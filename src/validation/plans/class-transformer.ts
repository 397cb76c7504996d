import {
  plainToInstance,
  TransformationType,
  type ClassTransformOptions,
  type ExposeOptions,
  type TypeHelpOptions,
  type TypeMetadata,
} from 'class-transformer';
import { watchRejection } from '../../support/callbacks.js';
import { readMetadata, type Class } from '../../support/classes.js';
import { isRecord, orUndefined, type Dictionary } from '../../support/objects.js';
import { storage } from './transformer-storage.js';

// The only file that reads class-transformer's metadata.

const { PLAIN_TO_CLASS } = TransformationType;

/** Marks the transform of `@RecordOf`, and holds the type of the values. */
export const RECORD_TYPE = Symbol.for('nestjs-rescue.record-type');

const recordTypeOf = (transform: object) => (transform as { [RECORD_TYPE]?: () => unknown })[RECORD_TYPE];

// What `plainToInstance` shows a @Transform when it is called without options.
const DEFAULT_OPTIONS = {
  enableCircularCheck: false,
  enableImplicitConversion: false,
  excludeExtraneousValues: false,
  exposeDefaultValues: false,
  exposeUnsetFields: true,
  ignoreDecorators: false,
};

/** A property's `@Type`. */
export interface TypeHint {
  resolve(options: TypeHelpOptions): unknown;
  /** The type, where it does not depend on the input. */
  fixed?: unknown;
  /** The property's TypeScript type, which tells an array from a Set or a Map. */
  container?: unknown;
  /** It is only the annotation, under `enableImplicitConversion`. */
  isImplicit?: boolean;
  /** It is a `@RecordOf`, and the type is that of the values. */
  isRecord?: boolean;
  discriminator?: { key: string; isKept: boolean; names: unknown[]; subtypeFor(value: unknown): unknown };
}

export type Transform = (value: unknown, source: Dictionary) => unknown;

/** What `plainToInstance` does with one key of an object. */
export interface KeyHandling {
  property: string;
  type?: TypeHint;
  transforms: Transform[];
}

/** The keys that `@Expose` has class-transformer read even where the input lacks them. */
export function exposedKeysOf(type: Class): string[] {
  const properties = storage.getExposedProperties(type, PLAIN_TO_CLASS);
  return [
    ...new Set(properties.map((property) => storage.findExposeMetadata(type, property)?.options?.name ?? property)),
  ];
}

/** Whether `@Exclude`, or `@Expose` for some groups, hides one of these properties in either direction. */
export function hidesAny(type: Class, properties: readonly string[]): boolean {
  const isHidden = (property: string) =>
    storage.findExcludeMetadata(type, property) || storage.findExposeMetadata(type, property)?.options?.groups?.length;
  return storage.getStrategy(type) === 'excludeAll' || properties.some(isHidden);
}

export function exposedNameOf(type: Class, property: string): string | undefined {
  return storage.findExposeMetadata(type, property)?.options?.name;
}

/** Tells for any key what becomes of it in a class. `undefined` where it is skipped. */
export function keyHandlingOf(
  type: Class,
  options: ClassTransformOptions = {},
): (key: string) => KeyHandling | undefined {
  const ownStrategy = storage.getStrategy(type);
  const excludesAll = (ownStrategy === 'none' ? options.strategy : ownStrategy) === 'excludeAll';
  const exposed = excludesAll || options.excludeExtraneousValues ? exposedKeysOf(type) : undefined;
  const excluded = ['__proto__', 'constructor', ...storage.getExcludedProperties(type, PLAIN_TO_CLASS)];
  return (key) => {
    if (excluded.includes(key) || (exposed && !exposed.includes(key))) return undefined;
    if (options.excludePrefixes?.some((prefix) => key.startsWith(prefix))) return undefined;
    const exposure = storage.findExposeMetadata(type, key)?.options;
    if (exposure && !isActive(exposure, options)) return undefined;
    const property = storage.findExposeMetadataByCustomName(type, key)?.propertyName ?? key;
    if (!isAssignable(type.prototype as object, property)) return undefined;
    return { property, type: typeHintOf(type, property, options), transforms: transformsOf(type, property, options) };
  };
}

/** Whether a decorator's groups and versions include those asked for. */
function isActive(
  { groups, since, until }: ExposeOptions,
  { groups: wanted, version }: ClassTransformOptions,
): boolean {
  if (version !== undefined && ((since && version < since) || (until && version >= until))) return false;
  return wanted?.length ? !groups || wanted.some((group) => groups.includes(group)) : !groups?.length;
}

export function typeHintOf(type: Class, property: string, options: ClassTransformOptions = {}): TypeHint | undefined {
  const [recordType] = storage
    .findTransformMetadatas(type, property, PLAIN_TO_CLASS)
    .flatMap(({ transformFn }) => recordTypeOf(transformFn) ?? []);
  if (recordType) return { resolve: recordType, fixed: orUndefined(recordType), isRecord: true };
  const metadata = storage.findTypeMetadata(type, property) as TypeMetadata | undefined;
  if (!metadata) return options.enableImplicitConversion ? implicitHintOf(type, property) : undefined;
  const container: unknown = metadata.reflectedType;
  const typeFunction = (metadata.typeFunction ?? (() => container)) as (options?: TypeHelpOptions) => unknown;
  const resolve = (help?: TypeHelpOptions) => watchRejection('A @Type', typeFunction(help));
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
            names: discriminator.subTypes.map(({ name }) => name),
            subtypeFor: (value) =>
              isRecord(value)
                ? discriminator.subTypes.find(({ name }) => name === value[discriminator.property])?.value
                : undefined,
          }
        : undefined,
  };
}

/** A collection's annotation says nothing of its items. */
function implicitHintOf(type: Class, property: string): TypeHint | undefined {
  const fixed = readMetadata<unknown>('design:type', type.prototype as object, property);
  if (typeof fixed !== 'function' || [Object, Array, Set].includes(fixed as never)) return undefined;
  return { resolve: () => fixed, fixed, isImplicit: true };
}

export function transformsOf(type: Class, property: string, given: ClassTransformOptions = {}): Transform[] {
  const options = Object.freeze({ ...DEFAULT_OPTIONS, ...given });
  return storage
    .findTransformMetadatas(type, property, PLAIN_TO_CLASS)
    .filter((metadata) => !recordTypeOf(metadata.transformFn) && isActive(metadata.options ?? {}, given))
    .map(
      (metadata): Transform =>
        (value, obj): unknown =>
          watchRejection(
            'A @Transform',
            metadata.transformFn({ value, key: property, obj, type: PLAIN_TO_CLASS, options }),
          ),
    );
}

/** Leaves a value to class-transformer. `undefined` where that throws. */
export function convertByLibrary(type: unknown, value: unknown): unknown {
  return orUndefined(() => plainToInstance(type as new () => unknown, value));
}

/** False for a method, and for a getter without a setter. */
function isAssignable(prototype: object | null, property: string): boolean {
  if (!prototype) return true;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, property);
  return descriptor ? !!descriptor.set : isAssignable(Object.getPrototypeOf(prototype) as object | null, property);
}
