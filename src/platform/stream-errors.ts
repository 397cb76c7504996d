import { StreamableFile } from '@nestjs/common';
import { catchError, NEVER, throwError, type Observable } from 'rxjs';
import { isHttpException } from '../errors/http-exception.js';
import { Exchange } from './exchange.js';
import { isHangUp } from './hang-ups.js';
import type { Fail } from './platform.js';
import { slot } from './slot.js';

// Nest passes no filter the errors of a file's stream, or of an event stream that has begun.

const STOCK_FILE = new StreamableFile(Buffer.alloc(0));
const STOCK_ERROR_HANDLER = String(STOCK_FILE.errorHandler);
const STOCK_ERROR_LOGGER = String(STOCK_FILE.errorLogger);

const IS_WATCHED = slot<boolean>('is-file-watched');

export function hasWatchedFile(response: unknown): boolean {
  const exchange = Exchange.find(response);
  return !!exchange && IS_WATCHED.get(exchange) === true;
}

export function watchFile(file: StreamableFile, exchange: Exchange, fail: Fail): void {
  if (String(file.errorHandler) !== STOCK_ERROR_HANDLER) return;
  IS_WATCHED.set(exchange, true);
  const settle = (error: NodeJS.ErrnoException) => {
    // Nest 11.1.0 fails the stream when the client hangs up, which is no fault of the server's.
    const isAbandoned = exchange.raw.destroyed && error.code === 'ERR_STREAM_PREMATURE_CLOSE';
    if (!isAbandoned) fail(error, exchange);
  };
  file.getStream().once('error', (error) => exchange.raw.headersSent && settle(error));
  // Only Express asks this handler. Fastify sends an early error to the filter by itself.
  file.setErrorHandler((error) => exchange.raw.headersSent || settle(error));
  // Nest 10.4.0 and 11.1.0 would log the stream's error once more, and a hang-up too.
  const log = file.errorLogger;
  if (String(log) !== STOCK_ERROR_LOGGER) return;
  file.setErrorLogger((error) => {
    if (error !== file.getStream().errored && !isHangUp(error, exchange)) log(error);
  });
}

/** Nest would send the error's message to the client as an event. That stays so only for a 4xx `HttpException`. */
export function watchEvents(events: Observable<unknown>, exchange: Exchange, fail: Fail): Observable<unknown> {
  const settle = (error: unknown) => {
    if (!exchange.hasResponded || (isHttpException(error) && error.getStatus() < 500)) return throwError(() => error);
    // The pause lets the events before the error go out.
    setImmediate(() => fail(error, exchange));
    return NEVER;
  };
  return events.pipe(catchError(settle));
}
