import type { Class } from '../../support/classes.js';
import { isNil, isObject, isPlainObject, isRecord, type Dictionary } from '../../support/objects.js';
import { convertByLibrary, type TypeHint } from '../plans/class-transformer.js';
import type { Cursor } from '../findings.js';
import type { Input } from '../plans/plan.js';
import { fromText, scalarTypeOf } from '../text/text-values.js';

// Makes instances as `plainToInstance` does, without touching the input. With `strips`, keys that a class does not
// permit are left out and noted. That holds as far down as @ValidateNested reaches, like class-validator's `whitelist`.

/** @param discriminatorKey Belongs to the parent's `@Type`, so it is no stray. */
export function buildObject(
  type: Class,
  source: Dictionary,
  cursor: Cursor,
  strips: boolean,
  discriminatorKey?: string,
): object {
  const plan = cursor.findings.settings.plans.of(type);
  const instance = new (type as new () => Dictionary)();

  for (const key of Object.keys(source)) {
    const input = plan.inputFor(key, strips);
    if (!input) {
      if (strips && key !== discriminatorKey) cursor.stray(key, source, () => plan.permitted.keys());
    } else if (!cursor.isText || source[key] !== '' || !input.field?.isEmptyTextAbsent) {
      assign(instance, input, key, source[key], source, cursor, strips);
    } else if (plan.exposedKeys.includes(key)) {
      assign(instance, input, key, undefined, source, cursor, strips);
    }
  }
  for (const key of plan.exposedKeys) {
    const input = Object.hasOwn(source, key) ? undefined : plan.inputFor(key, strips);
    if (input) assign(instance, input, key, undefined, source, cursor, strips);
  }
  return instance;
}

function assign(
  instance: Dictionary,
  input: Input,
  key: string,
  given: unknown,
  source: Dictionary,
  cursor: Cursor,
  strips: boolean,
): void {
  const { property, type: hint, transforms, field } = input;
  if (typeof instance[property] === 'function') return;
  const text = cursor.isText ? field?.text : undefined;
  const replacesType = !!text && !!field?.hasScalarType;

  // A @Transform is written for what it would get without this module: the text, or the result of its @Type.
  let value = given;
  if (text && transforms.length === 0) value = fromText(value, text);
  else if (replacesType) value = fromText(value, { type: text.type, isList: Array.isArray(value) });

  if (replacesType) {
    if (Array.isArray(value)) value = collect(value, hint?.container);
  } else if (hint || isObject(value)) {
    cursor.path.push(key);
    const stripsBelow = strips && !!field?.nested && transforms.length === 0;
    value = hint
      ? convertHinted(value, hint, { newObject: instance, object: source, property }, cursor, stripsBelow)
      : convert(value, field?.impliedType, cursor, stripsBelow);
    cursor.path.pop();
  }

  for (const transform of transforms) value = transform(value, source);
  instance[property] = text && transforms.length > 0 ? fromText(value, text) : value;
}

function convertHinted(
  value: unknown,
  hint: TypeHint,
  options: Parameters<TypeHint['resolve']>[0],
  cursor: Cursor,
  strips: boolean,
): unknown {
  const { container, discriminator } = hint;
  const type = hint.fixed ?? hint.resolve(options);
  const convertOne = (item: unknown, itemType: unknown): unknown => {
    if (!discriminator || !isPlainObject(item)) return convert(item, itemType, cursor, strips);
    const { [discriminator.key]: _name, ...rest } = item;
    return convert(
      discriminator.isKept ? item : rest,
      discriminator.subtypeFor(item) ?? itemType,
      cursor,
      strips,
      discriminator.key,
    );
  };

  if (Array.isArray(value)) {
    const items = mapItems(value, cursor, (item) => {
      const isPerItem = discriminator && !hint.fixed && isRecord(item);
      return convertOne(item, isPerItem ? hint.resolve({ newObject: [], object: item, property: undefined! }) : type);
    });
    return container === Array ? items : collect(items, container);
  }
  if (container === Map && isPlainObject(value)) return buildMap(value, cursor, (item) => convertOne(item, type));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, convertByLibrary(type, item)]));
  return convertOne(value, type);
}

function convert(value: unknown, type: unknown, cursor: Cursor, strips: boolean, discriminatorKey?: string): unknown {
  if (isNil(value)) return value;
  if (Array.isArray(value)) return mapItems(value, cursor, (item) => convert(item, type, cursor, strips));
  if (type === Buffer || scalarTypeOf(type)) return convertByLibrary(type, value);
  if (!isObject(value)) return value;
  // Middleware has put something there that no parser makes, such as a Date or an uploaded file.
  const isOrdinary = isPlainObject(value) || (!!type && Object.prototype.toString.call(value) === '[object Object]');
  if (!isOrdinary) return value;

  // An object must not become an Array: one numeric key would make it billions of items long.
  if (typeof type === 'function' && ![Object, Array, Set, Map].includes(type as never))
    return buildObject(type as Class, value, cursor, strips, discriminatorKey);
  if (strips) return buildObject(Object, value, cursor, true, discriminatorKey);

  const copy: Dictionary = {};
  for (const key of Object.keys(value))
    if (!(key in Object.prototype)) copy[key] = convert(value[key], undefined, cursor, false);
  return copy;
}

function mapItems(items: unknown[], cursor: Cursor, map: (item: unknown) => unknown): unknown[] {
  const results: unknown[] = [];
  items.forEach((item, index) => {
    cursor.path.push(index);
    results.push(map(item));
    cursor.path.pop();
  });
  return results;
}

/** Puts items into the Set or the subclass of Array that a property is declared as. */
function collect(items: unknown[], container: unknown): unknown {
  const prototype: unknown = typeof container === 'function' && container.prototype;
  if (container === Set || prototype instanceof Set) return new (container as SetConstructor)(items);
  return prototype instanceof Array ? (container as ArrayConstructor).from(items) : items;
}

function buildMap(source: Dictionary, cursor: Cursor, map: (item: unknown) => unknown): Map<string, unknown> {
  const result = new Map<string, unknown>();
  for (const key of Object.keys(source)) {
    // class-transformer skips the names of a Map's own members, such as `size`.
    if (key in Map.prototype) continue;
    cursor.path.push(key);
    result.set(key, map(source[key]));
    cursor.path.pop();
  }
  return result;
}
