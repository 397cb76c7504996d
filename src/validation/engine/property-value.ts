import { isObject, isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Field } from '../plans/field.js';
import type { Input } from '../plans/plan.js';
import { isInvalidDate } from '../values/dates.js';
import { INVALID, isLanguageError, WRONG_TYPE } from '../values/problems.js';
import { fromText, hasType, parseText } from '../values/scalars.js';
import { convert, convertHinted, mapEntries, type Conversion } from './convert.js';
import type { Cursor } from './cursor.js';
import { adoptNested } from './plain-objects.js';

/** The object that a property's value is being made for. Its cursor is at the property. */
export interface Site extends Pick<Conversion, 'cursor' | 'strips' | 'build'> {
  source: Dictionary;
  instance: Dictionary;
}

/** From what was sent to the property's value: its text is converted, then its `@Type` applies, then its `@Transform`s. */
export function propertyValue(given: unknown, input: Input, site: Site): unknown {
  const { transforms, field, type: hint } = input;
  const { cursor } = site;
  if (given === '' && cursor.isText && field?.takesNoEmptyText) return given;
  const value =
    transforms.length > 0 ? transformed(given, input, site) : typed(declared(given, input, cursor), input, site);
  const mayHaveDates = transforms.length > 0 || (hint && (hint.fixed === Date || !hint.fixed));
  return mayHaveDates ? withoutInvalidDates(value, field, cursor) : value;
}

/** Text is converted by declared type. In JSON only a date is text. */
function declared(given: unknown, { field, type: hint }: Input, cursor: Cursor): unknown {
  if (!field || field.nested) return given;
  if (cursor.isText) return fromText(given, field.text);
  const isUntypedDate = field.text.type === 'date' && !hint;
  return isUntypedDate ? fromText(given, { type: 'date', isList: Array.isArray(given) }, parseText) : given;
}

/** @param isNested Its objects are the nested DTOs themselves, and not a `@Transform`'s input. */
function typed(value: unknown, input: Input, site: Site, isNested = !!input.field?.nested): unknown {
  const { type: hint, field, property } = input;
  if (!hint && !isObject(value)) return value;
  const { instance, source, cursor } = site;
  const how = { cursor, field, hint, strips: site.strips && isNested, build: site.build };
  if (hint) return convertHinted(value, hint, { newObject: instance, object: source, property }, how);
  return convert(value, isNested ? field?.impliedType : undefined, how);
}

/** A `@Transform` is written for what it would get without this module: what was sent, or the result of its `@Type`. */
function transformed(given: unknown, input: Input, site: Site): unknown {
  const { transforms, field, type: hint } = input;
  const { cursor } = site;
  const { findings } = cursor;
  const { refusalCount } = findings;
  // NaN says for itself that the text was no number, so the `@Transform` may still read that text from its `obj`.
  const isNoNumber = hint?.fixed === Number && !hint.isImplicit && typeof given === 'string' && isNaN(Number(given));
  let value = isNoNumber ? NaN : given === '' && cursor.isText ? given : typed(given, input, site, false);
  if (findings.refusalCount > refusalCount) return value;

  try {
    for (const transform of transforms) value = transform(value, site.source);
  } catch (error) {
    if (given === undefined || !isLanguageError(error)) throw error;
    findings.cause ??= error;
    const type = field?.text.isList ? 'array' : field?.nested ? 'object' : field?.text.type;
    cursor.refuse(type && !hasType(given, type) ? WRONG_TYPE[type] : INVALID, field);
    return given;
  }
  if (isNoNumber && Number.isNaN(value)) return typed(given, input, site);
  if (field?.nested) return nestedDtos(value, given, input, site);
  // Guards have seen this text as it was sent, so a spelling that the `@Transform` has not read is not read at all.
  return field && cursor.isText ? fromText(value, field.text) : value;
}

/** Without its class, no rule would look at a plain object that a `@Transform` returns for a nested DTO. */
function nestedDtos(value: unknown, given: unknown, input: Input, site: Site): unknown {
  const { cursor, source } = site;
  const isPlain = [value].flat(2).every((item) => !isObject(item) || isPlainObject(item));
  const isParsed = [given].flat().every((part) => typeof part === 'string');
  if (!input.type && !input.field?.impliedType) return value;
  // What it has parsed is the client's input still, and so is all that no `@Type` has seen.
  if (isPlain && isParsed) return cursor.inJson(value, () => typed(value, input, site));
  if (!isPlain || input.type) return adoptNested(input.field!, value, source, cursor);
  cursor.refuseDeepNesting(value);
  return typed(value, input, site);
}

/** Each is refused, and replaced by a text, so that no rule gets one. */
function withoutInvalidDates(value: unknown, field: Field | undefined, cursor: Cursor): unknown {
  if (!hasInvalidDate(value, cursor.maxDepth)) return value;
  const replace = (item: unknown) => withoutInvalidDates(item, field, cursor);
  if (value instanceof Map) return mapEntries([...value], cursor, replace);
  if (!isInvalidDate(value)) return cursor.mapItems([...(value as unknown[])], replace);
  cursor.refuse(WRONG_TYPE.date, field);
  return String(value);
}

function hasInvalidDate(value: unknown, levels: number): boolean {
  if (!isObject(value) || levels < 0) return false;
  const isCollection = Array.isArray(value) || value instanceof Set || value instanceof Map;
  return isCollection ? [...value.values()].some((item) => hasInvalidDate(item, levels - 1)) : isInvalidDate(value);
}
