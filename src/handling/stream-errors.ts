import { StreamableFile } from '@nestjs/common';
import { catchError, NEVER, throwError, type Observable } from 'rxjs';
import type { Exchange } from '../platform/exchange.js';
import { isHttpException } from './http-exceptions.js';

// Nest passes no filter the errors of a file's stream, or of an event stream that has begun.

const STOCK_ERROR_HANDLER = String(new StreamableFile(Buffer.alloc(0)).errorHandler);

export function watchFile(file: StreamableFile, exchange: Exchange): void {
  if (String(file.errorHandler) !== STOCK_ERROR_HANDLER) return;
  const fail = (error: NodeJS.ErrnoException) => {
    // Nest 11.1.0 fails the stream when the client hangs up, which is no fault of the server's.
    const isAbandoned = exchange.raw.destroyed && error.code === 'ERR_STREAM_PREMATURE_CLOSE';
    if (!isAbandoned) exchange.fail?.(error, exchange);
  };
  file.getStream().once('error', (error) => exchange.raw.headersSent && fail(error));
  // Only Express asks this handler. Fastify sends an early error to the filter by itself.
  file.setErrorHandler((error) => exchange.raw.headersSent || fail(error));
}

/** Nest would send the error's message to the client as an event. That stays so only for a 4xx `HttpException`. */
export function watchEvents(events: Observable<unknown>, exchange: Exchange): Observable<unknown> {
  const settle = (error: unknown) => {
    if (!exchange.hasResponded || (isHttpException(error) && error.getStatus() < 500)) return throwError(() => error);
    // The pause lets the events before the error go out.
    setImmediate(() => exchange.fail?.(error, exchange));
    return NEVER;
  };
  return events.pipe(catchError(settle));
}
