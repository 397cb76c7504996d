import { phraseOf, toEntry } from '../../errors/entry.js';
import type { Failure } from '../../errors/failure.js';
import { problemDraft, type Place, type Problem } from '../values/problems.js';

// Kept beside the exception, which stays what it was for the app's own filters.
const revisions = new WeakMap<object, (failure: Failure) => Failure>();

/** Says how to answer a pipe's exception, should it reach this module. */
export function notePipeFailure(exception: object, revise: (failure: Failure) => Failure): void {
  revisions.set(exception, revise);
}

/** Gives the exception of one of the app's pipes its pointers, location and codes. */
export function locatePipeFailure(exception: object, failure: Failure): Failure {
  const revise = revisions.get(exception);
  return revise && failure.status < 500 ? revise(failure) : failure;
}

/**
 * Gives a `Parse*Pipe`'s entries their pointer, location and code. A message of the author's stays.
 * @param stock Nest's own messages, which give way to the code's.
 */
export function located(failure: Failure, known: Problem, place: Omit<Place, 'status'>, stock?: RegExp): Failure {
  const entries = failure.entries.map((entry) => {
    const { code, meta } = entry;
    const { text, appKeys } = phraseOf(entry)!;
    const ownText = text === undefined || stock?.test(text) ? undefined : text;
    const problem = { ...known, ownText, ownCode: appKeys && code, meta: { ...known.meta, ...meta } };
    return toEntry(problemDraft(problem, { ...place, status: failure.status }));
  });
  return { ...failure, entries };
}
