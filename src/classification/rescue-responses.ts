import type { RescueResponse } from '../errors/description.js';
import { classesOf, type Class } from '../support/classes.js';
import type { RescueResponses } from './classification.options.js';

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
