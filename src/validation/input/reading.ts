import { isJsonApiType } from '../../formats/jsonapi-document.js';
import type { Exchange } from '../../platform/exchange.js';
import { isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Cursor, Origin } from '../cursor.js';
import type { Target } from '../parameters/targets.js';
import type { Plan } from '../plans/plan.js';
import { schemaKeys } from '../schemas/schema-keys.js';
import { readBrackets, type UseOf } from './brackets.js';
import { fromJsonApi } from './jsonapi-input.js';
import { fieldsOf } from './uploads.js';
import { innerKeys, wrapped } from './wrapping.js';

// From the forms in which clients send input to the one that a parameter declares.

/**
 * The value of `@Query('ids')` or `@Body('song')`, which may have come under other keys than its name.
 * @param cursor At the top of the query or body.
 * @param wrapper The route's `@WrapParameters`.
 */
export function readNamed(
  given: unknown,
  target: Target,
  exchange: Exchange,
  cursor: Cursor,
  wrapper?: string,
): unknown {
  const { source, name } = target;
  const { isText, siblingKeys = [] } = cursor.origin;
  const sent = source === 'query' ? exchange.request.query : source === 'body' ? exchange.request.body : undefined;
  if (!isPlainObject(sent) || !(isText || wrapper === name)) return given;

  const useOf: UseOf = (start, key) => (start === name && !siblingKeys.includes(key) ? 'read' : 'keep');
  const whole = isText ? readBrackets(fieldsOf(sent, cursor.maxDepth) as Dictionary, useOf, cursor) : sent;
  if (Object.hasOwn(whole, name!)) return whole[name!];
  if (source !== 'body' || wrapper !== name || target.kind === 'scalar') return given;
  const flat = Object.fromEntries(Object.entries(whole).filter(([key]) => !siblingKeys.includes(key)));
  return isText
    ? readBrackets(flat, usesOf(target, target.type && cursor.plans.of(target.type), cursor), cursor)
    : flat;
}

/** Whether `readNamed` has taken a flat body for the parameter. */
export function isFlatBody({ source, name }: Target, { request: { body } }: Exchange, wrapper?: string): boolean {
  if (source !== 'body' || name === undefined || name !== wrapper || !isPlainObject(body)) return false;
  return !Object.keys(body).some((key) => key === name || key.startsWith(`${name}[`));
}

/** False for what most requests are: a JSON body that is the DTO as it stands. */
export function needsReading({ isText }: Origin, exchange: Exchange, wrapper?: string): boolean {
  return isText || wrapper !== undefined || isJsonApiType(exchange.header('content-type'));
}

/** The whole query, body or headers. It notes in `origin` where the pointers have to leave a wrapper out. */
export function readWhole(
  value: unknown,
  target: Target,
  exchange: Exchange,
  cursor: Cursor,
  wrapper?: string,
): unknown {
  if (!isPlainObject(value)) return value;
  const { origin } = cursor;
  const plan = target.type && cursor.plans.of(target.type);
  if (target.source === 'header') return pickHeaders(value, plan!);

  let input: unknown = value;
  if (origin.isText && target.source !== 'path')
    input = readBrackets(value, usesOf(target, plan, cursor, wrapper), cursor);
  if (target.source !== 'body' || !plan) return input;
  if (isJsonApiType(exchange.header('content-type'))) input = fromJsonApi(input, plan, target.kind === 'array');

  const isFlat =
    wrapper !== undefined && plan.permitted.has(wrapper) && isPlainObject(input) && !Object.hasOwn(input, wrapper);
  if (!isFlat) return input;
  origin.wrapper = wrapper;
  return wrapped(input as Dictionary, wrapper, plan, cursor.plans);
}

/** A key that is declared with its brackets stays as it is, and so does an undeclared one that the handler will get. */
function usesOf(target: Target, plan: Plan | undefined, { origin, plans }: Cursor, wrapper?: string): UseOf {
  const own = target.kind === 'schema' ? new Set(schemaKeys(target.schema)) : plan!.permitted;
  const inner = plan && wrapper !== undefined ? innerKeys(plan, wrapper, plans) : undefined;
  const isDeclared = (key: string) => own.has(key) || !!inner?.has(key);
  const others = target.kind === 'schema' || plan!.options.strays === 'keep' ? 'keep' : 'stray';
  return (name, key) =>
    isDeclared(key) || origin.siblingKeys?.includes(key) ? 'keep' : isDeclared(name) ? 'read' : others;
}

/** The headers that a DTO declares, under its own spelling of their names. In a header, commas separate a list's items. */
export function pickHeaders(headers: Dictionary, { permitted }: Plan): Dictionary {
  return Object.fromEntries(
    [...permitted].flatMap(([key, { field }]) => {
      const name = key.toLowerCase();
      if (!Object.hasOwn(headers, name)) return [];
      const value = headers[name];
      const isList = typeof value === 'string' && value !== '' && field?.text.isList && !field.isTransformed;
      return [[key, isList ? value.split(',').map((item) => item.trim()) : value]];
    }),
  );
}
