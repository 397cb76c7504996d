import { ConsoleLogger, Logger } from '@nestjs/common';
import { orUndefined } from './objects.js';
import { oneLine } from './text.js';
import { causeChain, framesOf, headline } from './thrown.js';

export const logger = new Logger('ErrorsModule');

const STOCK_LOGGER = Object.getOwnPropertyDescriptors(Logger.prototype);
const STOCK_CONSOLE = Object.getOwnPropertyDescriptors(ConsoleLogger.prototype);

/** It never throws: where the logger fails, nowhere is left to tell. */
export function logDebug(line: () => string): void {
  if (!isSilent('debug')) orUndefined(() => logger.debug(oneLine(line())));
}

/** Logs the stack and the causes, and never throws. An error's other members stay out: SDKs keep credentials there. */
export function logError(context: string, error: unknown): void {
  if (isSilent('error')) return;
  const trace = causeChain(error).map((link) => [headline(link), ...framesOf(link).map((frame) => `    at ${frame}`)]);
  const stack = trace.map((lines) => lines.join('\n')).join('\nCaused by: ');
  orUndefined(() => logger.error(`${oneLine(context)}: ${trace[0][0]}`, stack));
}

/** True only where a line would surely be dropped. A logger of the app's own, or a spy on Nest's, may want any. */
function isSilent(level: 'debug' | 'error'): boolean {
  if (logger[level] !== STOCK_LOGGER[level].value) return false;
  const sink = logger.localInstance as Partial<ConsoleLogger> | undefined;
  return !sink?.[level] || (sink[level] === STOCK_CONSOLE[level].value && sink.isLevelEnabled?.(level) === false);
}
