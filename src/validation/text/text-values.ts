import { isNil, isObject } from '../../support/objects.js';
import type { ValueType } from '../problems.js';

/** How to read a value that arrives as text: from a query string, a path or a form. */
export interface TextType {
  /** The type of the value, or of each item of a list. */
  type?: ValueType;
  isList: boolean;
}

const DECLARED_TYPES = new Map<unknown, ValueType>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [Date, 'date'],
]);
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);
const NUMBER = /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/;

export function scalarTypeOf(declared: unknown): ValueType | undefined {
  return DECLARED_TYPES.get(declared);
}

/** Converts strictly. Text that is not of the type stays text, and so fails the check for that type. */
export function fromText(value: unknown, { type, isList }: TextType): unknown {
  if (!isList) return scalarFromText(value, type);
  if (typeof value === 'string') return [scalarFromText(value, type)];
  return Array.isArray(value) ? value.map((item) => scalarFromText(item, type)) : value;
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
  if (type === 'number' || type === 'integer') return toNumber(value) ?? value;
  if (type === 'boolean') return BOOLEANS.get(value.toLowerCase()) ?? value;
  return type === 'date' ? (toDate(value) ?? value) : value;
}

/** A whole number beyond 2^53 would be rounded, and an id would name another record. */
function toNumber(text: string): number | undefined {
  const number = NUMBER.test(text) ? Number(text) : NaN;
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined;
}

/** A time without an offset is UTC, so that the result does not depend on the server. */
function toDate(text: string): Date | undefined {
  const [, day, time, offset] = ISO_DATE.exec(text) ?? [];
  // Date rolls 30 February over into March.
  if (!day || new Date(day).getUTCDate() !== Number(day.slice(8))) return undefined;
  const date = new Date(time && !offset ? `${text}Z` : text);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

export function hasType(value: unknown, type: ValueType): boolean {
  if (type === 'array') return Array.isArray(value);
  if (type === 'date') return value instanceof Date;
  return !isNil(value) && typeof value === (type === 'integer' ? 'number' : type);
}
