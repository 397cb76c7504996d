import { isObject, isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import { asEntries } from '../input/brackets.js';
import { isInvalidDate } from '../input/dates.js';
import { asList, fromJson, fromText, jsonIn } from '../input/text-values.js';
import type { Field } from '../plans/field.js';
import type { Input } from '../plans/plan.js';
import { WRONG_TYPE } from '../problems.js';
import { adoptNested } from './adopt.js';
import { collect, convert, convertHinted, type Maker } from './convert.js';

/** Where a property's value is being made. */
export interface Site {
  source: Dictionary;
  instance: Dictionary;
  /** At the property. */
  cursor: Cursor;
  /** For the objects below a `@ValidateNested`. */
  nested: Maker;
  /** For all other objects. */
  loose: Maker;
}

/** From what was sent to the property's value: its text is read, then its `@Type` applies, then its `@Transform`s. */
export function propertyValue(given: unknown, input: Input, site: Site): unknown {
  const { transforms, field, type: hint } = input;
  const { cursor } = site;
  if (cursor.isText && given === '' && field?.takesNoEmptyText) return given;

  let value = typedValue(given, input, site);
  for (const transform of transforms) value = transform(value, site.source);
  if (transforms.length > 0 && field) value = afterTransforms(value, given, input, field, site);
  if (hint && (hint.fixed === Date || !hint.fixed)) refuseInvalidDates(value, cursor);
  return value;
}

/** A `@Transform` is written for what it would get without this module: the text, or the result of its `@Type`. */
function typedValue(given: unknown, input: Input, site: Site): unknown {
  const { transforms, field, type: hint } = input;
  const { cursor } = site;
  const isFinal = transforms.length === 0;
  if (!field) return converted(given, input, site, site.loose);
  if (field.nested && isFinal)
    return cursor.isText ? nestedFromText(given, input, field, site) : converted(given, input, site, site.nested);

  const { text, hasScalarType } = field;
  if (!cursor.isText && !field.convertsJson) {
    const isUntypedDate = text.type === 'date' && !hint && isFinal;
    return converted(
      isUntypedDate ? fromText(given, { type: 'date', isList: Array.isArray(given) }) : given,
      input,
      site,
      site.loose,
    );
  }
  let value = given;
  if (!cursor.isText) value = fromJson(given, text.type);
  else if (isFinal) value = fromText(hint?.container === Map ? asEntries(given) : given, text, cursor.origin.isForm);
  else if (hasScalarType) value = fromText(given, { type: text.type, isList: Array.isArray(given) });
  if (!hasScalarType) return converted(value, input, site, site.loose);
  return Array.isArray(value) ? collect(value, hint?.container) : value;
}

/** A nested DTO comes in brackets, or as JSON in one field. A list of them may also repeat that field. */
function nestedFromText(given: unknown, input: Input, { holds }: Field, site: Site): unknown {
  const isList = holds === 'list' || holds === 'grid';
  const parts = (Array.isArray(given) && isList ? Object.values<unknown>(given) : [given]).map(jsonIn);
  if (parts.length > 0 && parts.every(Boolean)) {
    const json = isList && (Array.isArray(given) || !Array.isArray(parts[0])) ? parts : parts[0];
    return site.cursor.inJson(json, () => converted(json, input, site, site.nested));
  }
  return converted(isList ? asList(given) : holds === 'object' ? given : asEntries(given), input, site, site.nested);
}

/** Without its class, no rule would look at a plain object that a `@Transform` returns for a nested DTO. */
function afterTransforms(value: unknown, given: unknown, input: Input, field: Field, site: Site): unknown {
  const { cursor } = site;
  if (!field.nested) return cursor.isText ? fromText(value, { ...field.text, splits: false }) : value;
  if (!input.type) return value;
  // What it has parsed is the client's input still. Anything else has been through the nested DTO's transforms.
  const isParsed = [given].flat().every((part) => typeof part === 'string') && isPlainData(value);
  return isParsed
    ? cursor.inJson(value, () => converted(value, input, site, site.nested))
    : adoptNested(field, value, cursor.plans, cursor.findings.settings.maxDepth);
}

function isPlainData(value: unknown): boolean {
  return [value].flat(2).every((item) => !isObject(item) || isPlainObject(item));
}

function converted(value: unknown, { type: hint, field, property }: Input, site: Site, maker: Maker): unknown {
  const { instance, source, cursor } = site;
  if (hint) return convertHinted(value, hint, { newObject: instance, object: source, property }, cursor, maker);
  return isObject(value) ? convert(value, field?.impliedType, cursor, maker) : value;
}

function refuseInvalidDates(value: unknown, cursor: Cursor): void {
  if (isInvalidDate(value)) return cursor.reportUnreadable(WRONG_TYPE.date);
  const items = value instanceof Set ? [...value] : value;
  if (!Array.isArray(items) && !(items instanceof Map)) return;
  items.forEach((item: unknown, key: unknown) => {
    cursor.path.push(key as string | number);
    refuseInvalidDates(item, cursor);
    cursor.path.pop();
  });
}
