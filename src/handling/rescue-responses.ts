import { failureFrom, type Failure } from '../errors/description.js';
import type { RescueDescription, RescueResponse, RescueResponses } from '../options/errors-options.js';
import { classesOf, type Class } from '../support/classes.js';
import { isObject, nonEmptyString } from '../support/objects.js';

/** Finds the response for an error's class. The nearest ancestor wins, and a class wins over its name. */
export function rescueResponseFinder(responses: RescueResponses): (error: unknown) => RescueResponse | undefined {
  const table = new Map<Class | string, RescueResponse>(
    Symbol.iterator in responses ? responses : Object.entries(responses),
  );
  if (table.size === 0) return () => undefined;
  return (error) =>
    classesOf(error)
      .map((type) => table.get(type) ?? table.get(type.name))
      .find((response) => response !== undefined);
}

/** Completes a response from the error's `reason` and `param`, which are written for clients. Its `message` is not. */
export function failureFor(error: unknown, response: RescueResponse): Failure {
  const { expose, ...description }: RescueDescription = typeof response === 'object' ? response : { status: response };
  const { reason, param, message } = isObject(error) ? error : ({} as Record<string, unknown>);
  return failureFrom({
    ...description,
    detail: description.detail ?? nonEmptyString(reason) ?? (expose ? nonEmptyString(message) : undefined),
    pointer: description.pointer ?? nonEmptyString(param),
  });
}
