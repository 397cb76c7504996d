import { inspect } from 'node:util';
import type { Exchange } from '../platform/exchange.js';
import { nameOf } from '../support/logger.js';
import { causeChain, isError } from '../support/objects.js';
import { framesOf } from '../support/stack.js';

export interface DebugCause {
  /** The name of its class. */
  exception: string;
  message: string;
  traces: { application: string[]; framework: string[] };
}

/** `meta.debug` */
export interface DebugInfo extends DebugCause {
  causes: DebugCause[];
}

export function debugInfo(error: unknown, { url, path }: Exchange): DebugInfo {
  const [main, ...causes] = causeChain(error).map(describe);
  // Nest's message for an unknown route has the query string, which the page shows masked.
  return { ...main, message: main.message.replaceAll(url, () => path), causes };
}

function describe(error: unknown): DebugCause {
  const frames = framesOf(error);
  return {
    exception: isError(error) ? nameOf(error) : error === null ? 'null' : typeof error,
    message: isError(error) ? String(error.message) : typeof error === 'string' ? error : inspect(error),
    traces: {
      application: frames.filter(isApplicationFrame),
      framework: frames.filter((frame) => !isApplicationFrame(frame)),
    },
  };
}

function isApplicationFrame(frame: string): boolean {
  return /:\d+:\d+\)?$/.test(frame) && !/[\\/]node_modules[\\/]|(?:^|[( ])node:|<anonymous>:/.test(frame);
}
