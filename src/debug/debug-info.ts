import type { DebugCause, DebugInfo } from '../formats/error-context.js';
import type { Exchange } from '../platform/exchange.js';
import { isError, orUndefined } from '../support/objects.js';
import { causeChain, framesOf, nameOf, outline, UNREADABLE } from '../support/thrown.js';
import { isApplicationFrame } from './frames.js';
import type { Masking } from './masking.js';
import { propertiesOf } from './properties.js';

export function debugInfo(error: unknown, { url, path }: Exchange, masking: Masking): DebugInfo {
  const [main, ...causes] = causeChain(error).map((link) => describe(link, masking));
  // Nest's message for an unknown route has the query string, which the page shows masked.
  return { ...main, message: main.message.replaceAll(url, () => path), causes };
}

function describe(error: unknown, masking: Masking): DebugCause {
  const frames = framesOf(error);
  const application = frames.filter(isApplicationFrame);
  const properties = orUndefined(() => propertiesOf(error, masking));
  return {
    ...(orUndefined(() => identify(error)) ?? { exception: typeof error, message: UNREADABLE }),
    ...(properties && { properties }),
    traces: { application, framework: frames.filter((frame) => !application.includes(frame)) },
  };
}

function identify(error: unknown): Omit<DebugCause, 'traces'> {
  if (isError(error)) return { exception: nameOf(error), message: String(error.message) };
  return {
    exception: error === null ? 'null' : typeof error,
    message: typeof error === 'string' ? error : outline(error),
  };
}
