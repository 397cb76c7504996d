import type { Exchange } from './exchange.js';
import { slot } from './slot.js';

const PLATFORM_ERROR = slot<unknown>('platform-error');

export function notePlatformError(exchange: Exchange, error: unknown): void {
  PLATFORM_ERROR.set(exchange, error);
}

/** The error as the platform raised it. Nest replaces some with a bare `HttpException`. */
export function platformErrorOf(exchange: Exchange): unknown {
  return PLATFORM_ERROR.get(exchange);
}
