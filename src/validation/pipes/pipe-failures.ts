import type { Failure } from '../../errors/failure.js';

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
