import { ConsoleLogger, Logger } from '@nestjs/common';
import { inspect, types } from 'node:util';
import { causeChain, isError, isThenable, orUndefined } from './objects.js';
import { framesOf } from './stack.js';
import { oneLine } from './text.js';

const MAX_PARTS = 3;

export const UNREADABLE = 'A value that throws on being read';

export const logger = new Logger('ErrorsModule');

const STOCK_METHODS = [Logger, ConsoleLogger].map(({ prototype }) => Object.getOwnPropertyDescriptors(prototype));

/** True only where a line would surely be dropped. A logger of the app's own, or a spy on Nest's, may want any. */
function isSilent(level: 'debug' | 'error'): boolean {
  const sink = logger.localInstance as Partial<ConsoleLogger> | undefined;
  if (logger[level] !== STOCK_METHODS[0][level].value) return false;
  return !sink?.[level] || (sink[level] === STOCK_METHODS[1][level].value && sink.isLevelEnabled?.(level) === false);
}

// Neither of the next two throws, whatever the logger or the error does: there is nowhere left to tell.

export function logDebug(line: () => string): void {
  if (!isSilent('debug')) orUndefined(() => logger.debug(oneLine(line())));
}

/** Logs one entry with the stack and the causes. An error's other members stay out: SDKs keep credentials there. */
export function logError(context: string, error: unknown): void {
  if (isSilent('error')) return;
  const trace = causeChain(error).map((link) => [headline(link), ...framesOf(link).map((frame) => `    at ${frame}`)]);
  const stack = trace.map((lines) => lines.join('\n')).join('\nCaused by: ');
  orUndefined(() => logger.error(`${oneLine(context)}: ${trace[0][0]}`, stack));
}

function headline(error: unknown): string {
  const read = () =>
    isError(error) ? `${nameOf(error)}: ${messageOf(error)}` : inspect(error, { depth: 0, breakLength: Infinity });
  return oneLine(orUndefined(read) ?? UNREADABLE);
}

/** A failed connection is an AggregateError with no message of its own. */
function messageOf({ message, name, errors }: Error & { errors?: unknown }): string {
  const parts = name === 'AggregateError' && Array.isArray(errors) ? errors.slice(0, MAX_PARTS).filter(isError) : [];
  return [message, ...parts.map((part) => part.message)].filter(Boolean).join('; ');
}

/** A subclass that does not set `name` still reads as itself. */
export function nameOf(error: Error): string {
  return String(error.name === 'Error' ? error.constructor?.name || error.name : error.name);
}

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
