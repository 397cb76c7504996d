import { isNil, itemsOf } from '../../support/objects.js';
import { dateFromText } from './dates.js';

// Every conversion between a text and a number, a boolean or a date.

export type ValueType = 'string' | 'number' | 'integer' | 'bigint' | 'boolean' | 'date' | 'array' | 'object';

/** What a value is declared as, for when it arrives as text. */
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
const SHORT_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const PLAIN_FRACTION = /^-?(?:0|[1-9]\d*)\.\d+$/;
// Bounded, as the time to read digits grows faster than their number.
const BIG_INTEGER = /^[+-]?\d{1,1000}$/;

export function scalarTypeOf(declared: unknown): ValueType | undefined {
  return DECLARED_TYPES.get(declared);
}

export function hasType(value: unknown, type: ValueType): boolean {
  if (type === 'array') return Array.isArray(value);
  if (type === 'date') return value instanceof Date;
  return !isNil(value) && typeof value === (type === 'integer' ? 'number' : type);
}

export function isNumeric(type: ValueType | undefined): boolean {
  return type === 'number' || type === 'integer';
}

/** Reads any spelling. `undefined` where the text is not of the type. */
export function parseText(text: string, type: ValueType | undefined): unknown {
  if (isNumeric(type)) {
    if (SHORT_INTEGER.test(text)) return Number(text);
    // In a query string, the plus of `+5` arrives as a space.
    const number = NUMBER.test(text.trim()) ? Number(text) : NaN;
    return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined;
  }
  if (type === 'bigint') return BIG_INTEGER.test(text.trim()) ? BigInt(text) : undefined;
  if (type === 'boolean') return BOOLEANS.get(text) ?? BOOLEANS.get(text.toLowerCase());
  return type === 'date' ? dateFromText(text) : text;
}

/** A number beyond 2^53 would be rounded, and an id would name another record. */
export function isTooLarge(value: unknown): boolean {
  const isNumber = typeof value === 'number' || (typeof value === 'string' && NUMBER.test(value.trim()));
  return isNumber && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER;
}

/** The usual spelling of a text, such as `5` for `+05` and `true` for `on`. A text that cannot be read stays as it is. */
export function usualText(text: string, type: ValueType | undefined): string {
  if (isPlainlyUsual(text, type)) return text;
  const value = parseText(text, type);
  return value === undefined ? text : spell(value, text);
}

/** A cheap test for the commonest texts that are in their usual spelling. */
export function isPlainlyUsual(text: string, type: ValueType | undefined): boolean {
  return type === 'boolean' ? text === 'true' || text === 'false' : isNumeric(type) && SHORT_INTEGER.test(text);
}

/** Reads only the usual spelling, which is the one that guards have seen. */
export function parseUsualText(text: string, type: ValueType | undefined): unknown {
  if (!type || type === 'string') return text;
  if (isPlainlyUsual(text, type)) return type === 'boolean' ? text === 'true' : Number(text);
  const value = parseText(text, type);
  return value !== undefined && spell(value, text) === text ? value : undefined;
}

function spell(value: unknown, text: string): string {
  if (value instanceof Date) return text.replace(/^(.{10}) /, '$1T').replace(' ', '+');
  if (typeof value !== 'number' || Number.isInteger(value)) return String(value);
  if (PLAIN_FRACTION.test(text)) return text;
  return String(value).replace(
    /^(-?)(\d)\.?(\d*)e-(\d+)$/,
    (_, sign: string, first: string, rest: string, zeros: string) =>
      `${sign}0.${'0'.repeat(+zeros - 1)}${first}${rest}`,
  );
}

/** Converts a text, or each text of a list, for which one text may stand. What is not of the type stays as it is. */
export function fromText(value: unknown, { type, isList }: TextType, parse = parseUsualText): unknown {
  const convert = (item: unknown) => (typeof item === 'string' ? (parse(item, type) ?? item) : item);
  if (!isList) return convert(value);
  return typeof value === 'string' ? [convert(value)] : Array.isArray(value) ? itemsOf(value).map(convert) : value;
}

/** What a `@Type` makes of a scalar: it is read as its text would be. `undefined` where it is not of the type. */
export function convertScalar(value: unknown, type: ValueType): unknown {
  if (hasType(value, type)) return value;
  const isScalar = ['string', 'number', 'boolean', 'bigint'].includes(typeof value);
  return isScalar ? parseText(String(value), type) : undefined;
}
