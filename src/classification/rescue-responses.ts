import type { RescueResponse } from '../errors/description.js';
import { classesOf, type Class } from '../support/classes.js';
import { givenNameOf } from '../support/thrown.js';
import type { RescueResponses } from './classification.options.js';

/**
 * Finds the response for an error's class. The nearest ancestor wins, and a class wins over its name. A `name` that none
 * of the error's classes has comes right after its own class.
 */
export function rescueResponseFinder(responses: RescueResponses): (error: unknown) => RescueResponse | undefined {
  const table = new Map<Class | string, RescueResponse>(
    Symbol.iterator in responses ? responses : Object.entries(responses),
  );
  if (table.size === 0) return () => undefined;
  return (error) => {
    const keys = classesOf(error).flatMap((type) => [type, type.name]);
    const name = givenNameOf(error);
    // A plain `Error` that has been given a name is no longer just an `Error`, and the same goes for a `DOMException`.
    const isGeneric = keys[1] === 'Error' || keys[1] === 'DOMException';
    if (name !== undefined && !keys.includes(name)) keys.splice(isGeneric ? 0 : 2, 0, name);
    return keys.map((key) => table.get(key)).find((response) => response !== undefined);
  };
}
