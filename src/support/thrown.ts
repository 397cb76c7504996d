import { inspect } from 'node:util';
import { isError, isNil, isObject, isPlainObject, orUndefined, type Dictionary } from './objects.js';
import { oneLine } from './text.js';

// Reads whatever was thrown, whose every member may throw in turn.

const MAX_CAUSES = 10;
const MAX_PARTS = 3;

export const UNREADABLE = 'A value that throws on being read';

/** An error and its causes, outermost first. */
export function causeChain(error: unknown): unknown[] {
  const chain = [error];
  for (let link = error; isObject(link) && chain.length <= MAX_CAUSES;) {
    link = orUndefined(() => (link as Dictionary).cause);
    if (isNil(link) || chain.includes(link)) break;
    chain.push(link);
  }
  return chain;
}

export function headline(error: unknown): string {
  const read = () => (isError(error) ? `${nameOf(error)}: ${messageOf(error)}` : outline(error));
  return oneLine(orUndefined(read) ?? UNREADABLE);
}

/**
 * A value's top level, or its own description of itself, which may hide a secret. No Buffer gets to describe itself:
 * Node follows a cycle through a Buffer's members until the process hangs or dies.
 */
export function outline(value: unknown): string {
  const customInspect = isObject(value) && !ArrayBuffer.isView(value) && inspect.custom in value;
  return inspect(value, { depth: 0, breakLength: Infinity, customInspect });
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

/** What an error calls itself. That need not be the name of its class, as with a `DOMException`. */
export function givenNameOf(error: unknown): string | undefined {
  // Under Jest a DOMException is no `instanceof Error`.
  const name = orUndefined(() => (isPlainObject(error) || !isObject(error) ? undefined : error.name));
  return typeof name === 'string' ? name : undefined;
}

/** The frames of an error's stack, without `at`. The message is skipped: a client's text in it could pose as frames. */
export function framesOf(error: unknown): string[] {
  return orUndefined(() => readFrames(error)) ?? [];
}

function readFrames(error: unknown): string[] {
  if (!isError(error) || typeof error.stack !== 'string') return [];
  const message = String(error.message);
  const start = error.stack.indexOf(message);
  return error.stack
    .slice(start < 0 ? 0 : start + message.length)
    .split('\n')
    .slice(1)
    .flatMap((line) => /^\s+at (.+)$/.exec(line)?.[1] ?? []);
}
