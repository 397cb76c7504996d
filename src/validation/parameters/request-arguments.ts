import { declaredMode } from '../../hints/unpermitted-params.decorator.js';
import { sourceOf, type RouteParameter } from '../../nest/parameters.js';
import { Exchange } from '../../platform/exchange.js';
import { isPlainObject, isThenable, nonEmptyString, type Dictionary } from '../../support/objects.js';
import type { Origin } from '../engine/cursor.js';
import { pickHeaders, readHeaders } from '../reading/headers.js';
import { membersOf } from '../reading/members.js';
import { inputOf, readingOf, textOf, type RequestReader, type Source } from '../reading/request-reader.js';
import { isAbsentBody } from '../reading/unreadable.js';
import type { ValidationSettings } from '../validation.options.js';
import { Argument } from './argument.js';
import type { ValidatedParameter } from './handler-validator.js';

// Takes each parameter's value from a request that has been read, as guards and interceptors have left it.

const SOURCES = { query: 'query', param: 'path', body: 'body', custom: undefined } as const;

/** @param reader That of the request's route. */
export function argumentFor(
  validated: ValidatedParameter,
  exchange: Exchange,
  next: unknown,
  settings: ValidationSettings,
  reader: () => RequestReader | undefined,
): Argument {
  const { parameter, target, metadata, siblingKeys } = validated;
  const source = target?.source ?? SOURCES[metadata.type];
  const name = source && source !== 'header' ? nonEmptyString(metadata.data) : undefined;
  const readsAll = settings.spellings === 'all';
  const isSentAsText = source === 'body' ? !!textOf(source, exchange) : !!source;
  const isText = isSentAsText && (source !== 'body' || (!!target && readsAll));
  const origin: Origin = { name, location: source === 'body' ? undefined : source, isText, isSentAsText, siblingKeys };
  const reading = source && source !== 'header' ? readingOf(exchange, source) : undefined;

  let value = parameter.extractValue(exchange.request, exchange.response, next);
  const arrivesAsText =
    typeof value === 'string' || Buffer.isBuffer(value) || (value === undefined && source === 'query');
  const pipes = (arrivesAsText && validated.textPipes) || validated.pipes;
  if (reading) {
    origin.toSent = reading.toSent;
    value = pick(inputOf(exchange, source as Source, reading, pipes.before.length > 0 || !pipes.first), name);
  } else if (source === 'header' && target?.type && isPlainObject(value)) {
    const members = membersOf(target.type, pipes.first!.options.plans);
    const headers = pickHeaders(value, members);
    value = readsAll ? readHeaders(headers, members, settings.maxDepth) : headers;
  } else if (target?.kind === 'dto' && !name && isAbsentBody(value, exchange)) value = undefined;

  const argument = new Argument(validated, pipes, value, origin);
  // Fastify's reply is a thenable that waits for the response.
  argument.isPending = isThenable(value) && value !== (exchange.response as unknown);
  argument.hasOwnMode = !!declaredMode(exchange);
  argument.unreadable = reading?.unreadable;
  if (isText && readsAll && source !== 'header' && pipes.before.length > 0)
    argument.reread = (piped) => (reader() ? reader()!.reread(exchange, source!, piped, name) : piped);
  return argument;
}

/** A parameter that the module leaves to the app keeps the text that was sent, whatever a DTO beside it makes of that. */
export function keepingText(parameter: RouteParameter): RouteParameter {
  const source = sourceOf(parameter.type);
  if (source !== 'body' && source !== 'query' && source !== 'path') return parameter;
  const extractValue: RouteParameter['extractValue'] = (request, response, next) => {
    const exchange = Exchange.of(request, response);
    const reading = readingOf(exchange, source);
    if (!reading || reading.unreadable) return parameter.extractValue(request, response, next);
    return pick(inputOf(exchange, source, reading, true), nonEmptyString(parameter.data));
  };
  return { ...parameter, extractValue };
}

function pick(input: unknown, name: string | undefined): unknown {
  return name === undefined ? input : (input as Dictionary | null | undefined)?.[name];
}
