import type { DebugCause, DebugInfo } from '../formats/error-context.js';
import type { Exchange } from '../platform/exchange.js';
import { isError, orUndefined } from '../support/objects.js';
import { causeChain, framesOf, nameOf, outline, UNREADABLE } from '../support/thrown.js';

export function debugInfo(error: unknown, { url, path }: Exchange): DebugInfo {
  const [main, ...causes] = causeChain(error).map(describe);
  // Nest's message for an unknown route has the query string, which the page shows masked.
  return { ...main, message: main.message.replaceAll(url, () => path), causes };
}

function describe(error: unknown): DebugCause {
  const frames = framesOf(error);
  return {
    ...(orUndefined(() => identify(error)) ?? { exception: typeof error, message: UNREADABLE }),
    traces: {
      application: frames.filter(isApplicationFrame),
      framework: frames.filter((frame) => !isApplicationFrame(frame)),
    },
  };
}

function identify(error: unknown): Omit<DebugCause, 'traces'> {
  if (isError(error)) return { exception: nameOf(error), message: String(error.message) };
  return {
    exception: error === null ? 'null' : typeof error,
    message: typeof error === 'string' ? error : outline(error),
  };
}

function isApplicationFrame(frame: string): boolean {
  return /:\d+:\d+\)?$/.test(frame) && !/[\\/]node_modules[\\/]|(?:^|[( ])node:|<anonymous>:/.test(frame);
}
