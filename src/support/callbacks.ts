import { types } from 'node:util';
import { logError } from './logger.js';
import { isThenable } from './objects.js';

/** Runs an app's synchronous callback whose failure must not cost the client its answer. */
export function attempt<T>(what: string, callback: () => T): T | undefined {
  const log = (error: unknown) => logError(`${what} failed`, error);
  try {
    const result = callback();
    if (!isThenable(result)) return result;
    result.then(undefined, log);
  } catch (error) {
    log(error);
  }
  return undefined;
}

/** Passes on a callback's result. If that is a promise which nothing awaits, its rejection must not end the process. */
export function watchRejection<T>(what: string, result: T): T {
  if (typeof result === 'object' && types.isPromise(result)) result.catch((error) => logError(`${what} failed`, error));
  return result;
}
