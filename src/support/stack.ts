import { isError, orUndefined } from './objects.js';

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

/** For an error whose stack would show only this package, and cost more than finding the error did. */
export function withoutStack<T extends Error>(create: () => T): T {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return create();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}
