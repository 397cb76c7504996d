import { isNil, isObject, isPlainObject, orUndefined } from '../../support/objects.js';
import type { ValueType } from '../problems.js';
import { dateFromText } from './dates.js';

/** How to read a value that arrives as text: from a query string, a path, a header or a form. */
export interface TextType {
  /** The type of the value, or of each item of a list. */
  type?: ValueType;
  isList: boolean;
  /** No item of the list can hold a comma, so a comma separates two. */
  splits?: boolean;
}

const DECLARED_TYPES = new Map<unknown, ValueType>([
  [String, 'string'],
  [Number, 'number'],
  [BigInt, 'bigint'],
  [Boolean, 'boolean'],
  [Date, 'date'],
]);
const BOOLEANS = new Map([
  ...['true', '1', 'on'].map((text) => [text, true] as const),
  ...['false', '0', 'off'].map((text) => [text, false] as const),
]);
const NUMBER = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;
// Bounded, as the time to read digits grows faster than their number.
const BIG_INTEGER = /^[+-]?\d{1,1000}$/;

export function scalarTypeOf(declared: unknown): ValueType | undefined {
  return DECLARED_TYPES.get(declared);
}

/**
 * Converts strictly. Text that is not of the type stays text, and so fails the check for that type.
 * @param isForm A form sends a checkbox after a hidden field of the same name, and the last one counts.
 */
export function fromText(value: unknown, { type, isList, splits }: TextType, isForm = false): unknown {
  if (!isList) {
    const isCheckbox = isForm && type === 'boolean' && Array.isArray(value) && value.length > 0;
    const states = isCheckbox ? Object.values(value).map((item) => scalarFromText(item, type)) : undefined;
    return states?.every((state) => typeof state === 'boolean') ? states.at(-1) : scalarFromText(value, type);
  }
  const list = typeof value === 'string' ? [value] : asList(value);
  if (!Array.isArray(list)) return list;
  const items = Object.values<unknown>(list);
  return (splits ? items.flatMap((item) => (typeof item === 'string' ? item.split(',') : [item])) : items).map((item) =>
    scalarFromText(item, type),
  );
}

/** An object whose keys are all indexes, as `qs` makes of a long list, is that list. An index only orders the items. */
export function asList(value: unknown): unknown {
  const keys = isPlainObject(value) ? Object.keys(value) : [];
  if (keys.length === 0 || !keys.every(isIndex)) return value;
  return keys.sort(compareIndexes).map((key) => (value as Record<string, unknown>)[key]);
}

export function isIndex(key: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(key);
}

export function compareIndexes(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : 1);
}

/** The object or list that a field's text holds as JSON, or else `undefined`. */
export function jsonIn(value: unknown): object | undefined {
  return typeof value === 'string' && /^\s*[[{]/.test(value)
    ? orUndefined(() => JSON.parse(value) as object)
    : undefined;
}

/** `enableImplicitConversion` for JSON: a scalar is read as its text would be, and a number may be a point in time. */
export function fromJson(value: unknown, type: ValueType | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => fromJson(item, type));
  if (isNil(value) || isObject(value) || !type || hasType(value, type)) return value;
  if (type === 'date' && typeof value === 'number') return new Date(value);
  const converted = scalarFromText(`${value as string}`, type);
  return hasType(converted, type) ? converted : value;
}

function scalarFromText(value: unknown, type: ValueType | undefined): unknown {
  if (typeof value !== 'string') return value;
  // In a query string, the plus of `+5` arrives as a space.
  if (type === 'number' || type === 'integer') return toNumber(value.trim()) ?? value;
  if (type === 'bigint') return BIG_INTEGER.test(value.trim()) ? BigInt(value) : value;
  if (type === 'boolean') return BOOLEANS.get(value.toLowerCase()) ?? value;
  return type === 'date' ? (dateFromText(value) ?? value) : value;
}

/** A whole number beyond 2^53 would be rounded, and an id would name another record. */
function toNumber(text: string): number | undefined {
  const number = NUMBER.test(text) ? Number(text) : NaN;
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined;
}

export function hasType(value: unknown, type: ValueType): boolean {
  if (type === 'array') return Array.isArray(value);
  if (type === 'date') return value instanceof Date;
  return !isNil(value) && typeof value === (type === 'integer' ? 'number' : type);
}
