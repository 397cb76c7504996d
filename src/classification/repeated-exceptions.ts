import type { HttpException } from '@nestjs/common';
import type { Failure } from '../errors/failure.js';
import { isObject, type Dictionary } from '../support/objects.js';
import { describeHttpException } from './http-exceptions.js';

// The errors that come in floods say the same each time: "Unauthorized", "Forbidden resource", a throttler's 429.

const BODY_MEMBERS = ['message', 'error', 'statusCode', 'errorCode', 'code'];
const MAX_TEXT_LENGTH = 200;

const lastByStatus = new Map<number, { facts: unknown[]; failure: Failure; isRepeated: boolean }>();

/** As `describeHttpException`. An exception that says what the last one of its status said gets the very same failure. */
export function describeOnce(exception: HttpException): Failure {
  const status = exception.getStatus();
  const facts = status >= 400 && status < 500 ? factsOf(exception) : undefined;
  if (!facts?.every(isShortScalar)) return describeHttpException(exception);

  const last = lastByStatus.get(status);
  if (last?.facts.every((fact, index) => fact === facts[index])) {
    last.isRepeated = true;
    return last.failure;
  }
  const failure = describeHttpException(exception);
  // An exceptions app may change an entry's `meta`, so no two requests share one.
  if (failure.entries.every(({ meta }) => !meta)) lastByStatus.set(status, { facts, failure, isRepeated: false });
  return failure;
}

/** Whether this very failure has stood for an earlier error too. Such a one is a 4xx that points at no field. */
export function isRepeated(failure: Failure): boolean {
  const last = lastByStatus.get(failure.status);
  return last?.failure === failure && last.isRepeated;
}

/** All that `describeHttpException` reads. `undefined` for a body that has more than Nest's own members. */
function factsOf(exception: HttpException): unknown[] | undefined {
  const { name, cause, errorCode, options } = exception as unknown as Dictionary;
  const response: unknown = exception.getResponse();
  const body: Dictionary = isObject(response) ? response : { message: response };
  if (body.constructor !== Object) return undefined;
  for (const key in body) if (!BODY_MEMBERS.includes(key)) return undefined;
  const description = isObject(options) ? options.description : undefined;
  return [name, cause, errorCode, description, body.message, body.error, body.statusCode, body.errorCode, body.code];
}

function isShortScalar(fact: unknown): boolean {
  return typeof fact === 'string' ? fact.length <= MAX_TEXT_LENGTH : fact === undefined || typeof fact === 'number';
}
