import { isDeepStrictEqual } from 'node:util';
import type { Class } from '../../support/classes.js';
import { asText, isNil, orUndefined, type Dictionary } from '../../support/objects.js';
import { isOrdinaryObject } from '../values/containers.js';
import { BLANK, notIncluded, WRONG_TYPE, wrongType } from '../values/problems.js';
import { fromText, hasType, scalarTypeOf, type ValueType } from '../values/scalars.js';
import type { Shape } from '../values/shape.js';
import { buildObject } from './build.js';
import { checkObject } from './check.js';
import type { Cursor } from './cursor.js';
import { adopt } from './plain-objects.js';

// The engine's entrance. It builds an instance from a plain value (build.ts), then asks the rules (check.ts). These are
// two passes, because a condition or a custom rule may read any property of the finished object.

/** `oneOf`: the classes by the value of one key. */
export interface Union {
  key: string;
  classes: ReadonlyMap<string, Class>;
}

/** What a value is validated against. */
export interface DtoType {
  /** A DTO class or a union. In a list also `String`, `Number` or `Boolean`. */
  type: Class | Union;
  isList?: boolean;
  /** No top-level key is required, and the instance has only the keys that were sent. */
  partial?: boolean;
}

/** Returns the instance, or the list. What is wrong with it goes to the cursor's findings. */
export function validate(dto: DtoType, value: unknown, cursor: Cursor): unknown {
  if (!dto.isList) return validateObject(dto, value, cursor);
  const scalar = scalarTypeOf(dto.type);
  const items = scalar && cursor.isText ? fromText(value, { type: scalar, isList: true }) : value;
  if (!Array.isArray(items)) return refuse(items, 'array', cursor);
  return cursor.mapItems(items, (item) => {
    if (cursor.findings.isFull) return cursor.measureDepth();
    if (!scalar) return validateObject(dto, item, cursor);
    return hasType(item, scalar) && !Number.isNaN(item) ? item : refuse(item, scalar, cursor);
  });
}

/** Asks the rules about what has been through its `@Transform`s already: an instance, or a pipe's copy of one. */
export function recheck(type: Class, value: unknown, cursor: Cursor): unknown {
  if (!isOrdinaryObject(value)) return refuse(value, 'object', cursor);
  const instance = value instanceof type ? value : adopt(type, value, cursor);
  checkObject(instance, cursor, cursor.plans.options.strays === 'whitelist' ? 'foreign' : 'settled');
  return instance;
}

/** For those who look at the value before the engine does. */
export function shapeOf({ type, isList = false }: DtoType): Shape {
  const scalar = scalarTypeOf(type);
  const shape = { text: { type: scalar, isList }, takesNoEmptyText: !!scalar };
  return scalar ? shape : { ...shape, holds: isList ? 'list' : 'object', classOf: (item) => classFor(type, item) };
}

function classFor(type: Class | Union, item: Dictionary): Class | undefined {
  return typeof type === 'function' ? type : type.classes.get(asText(item[type.key]) ?? '');
}

function validateObject({ type, partial }: DtoType, value: unknown, cursor: Cursor): unknown {
  if (!isOrdinaryObject(value)) return refuse(value, 'object', cursor);
  const key = typeof type === 'function' ? undefined : type.key;
  const chosen = classFor(type, value);
  if (!chosen) {
    cursor.measureDepth();
    const isBlank = isNil(value[key!]) || value[key!] === '';
    return cursor.at(key!, () => cursor.report(isBlank ? BLANK : notIncluded([...(type as Union).classes.keys()])));
  }
  const sent = partial ? new Set<string>() : undefined;
  const instance = buildObject(chosen, value, cursor, true, key, sent) as Dictionary;
  if (key !== undefined && instance[key] === undefined) Reflect.set(instance, key, value[key]);
  const depth = cursor.path.length;
  try {
    checkObject(instance, cursor, 'built', undefined, sent);
  } catch (error) {
    cursor.findings.excuse(error);
    cursor.path.length = depth;
  }
  if (sent) removeUnsent(instance, key === undefined ? sent : sent.add(key), cursor);
  return instance;
}

/** The defaults stay until the rules have run, so that a condition decides as it does for the full DTO. */
function removeUnsent(instance: Dictionary, sent: Set<string>, cursor: Cursor): void {
  const setters = [...sent].filter((property) => !Object.hasOwn(instance, property));
  for (const key of Object.keys(instance)) {
    const isSent = sent.has(key) || (setters.length > 0 && isStoredBy(setters, instance, key));
    if (!isSent || instance[key] === undefined) cursor.findings.removeLater(instance, key);
  }
}

/** A setter may store its value under any key. That key then differs from its default, or the getter reads it. */
function isStoredBy(setters: string[], instance: Dictionary, key: string): boolean {
  const value = instance[key];
  const initial = new (instance.constructor as new () => Dictionary)()[key];
  const read = () => setters.map((property) => orUndefined(() => instance[property]));
  const before = read();
  instance[key] = undefined;
  const isRead = !isDeepStrictEqual(before, read());
  instance[key] = value;
  // A default such as `new Date()` differs each time, and no setter is behind that.
  const isConstant = () => isDeepStrictEqual(initial, new (instance.constructor as new () => Dictionary)()[key]);
  return isRead || (!isDeepStrictEqual(value, initial) && !(initial instanceof Date) && isConstant());
}

function refuse(value: unknown, wanted: ValueType, cursor: Cursor): void {
  cursor.measureDepth();
  const isMissing = isNil(value) && cursor.path.length > 0;
  cursor.report(isMissing ? BLANK : cursor.isText ? wrongType(wanted, value) : WRONG_TYPE[wanted]);
}
