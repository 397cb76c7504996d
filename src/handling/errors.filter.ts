import { Catch, Inject, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { Exchange } from '../platform/exchange.js';

/** The injection token of the function that answers an app's errors. */
export const FAIL = Symbol.for('nestjs-rescue.fail');

/** The module's filter. A filter of the app's own injects it, and ends with `this.errors.catch(error, host)`. */
@Catch()
export class ErrorsFilter implements ExceptionFilter {
  constructor(@Inject(FAIL) private readonly fail: (error: unknown, exchange: Exchange) => void) {}

  /** Other transports take the result `undefined` for "not handled", and go on as they would without this filter. */
  catch(error: unknown, host: ArgumentsHost): void {
    const exchange = Exchange.ofHost(host);
    if (exchange) this.fail(error, exchange);
  }
}
