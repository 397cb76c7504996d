import { Catch, Inject, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { Exchange } from '../platform/exchange.js';
import type { Fail } from '../platform/platform.js';

/** The injection token of the function that answers an app's errors. */
export const FAIL = Symbol.for('nestjs-rescue.fail');

// Shared by the ES module and the CommonJS build.
const HAND_ON = Symbol.for('nestjs-rescue.hand-on');

type Host = ArgumentsHost & { [HAND_ON]?: (error: unknown) => void };

/** Has a transport told of the error that `ErrorsFilter` is given with this host. */
export function onHandingOn(host: ArgumentsHost, listener: (error: unknown) => void): void {
  Object.defineProperty(host, HAND_ON, { value: listener, configurable: true });
}

/** The module's filter. A filter of the app's own injects it, and ends with `this.errors.catch(error, host)`. */
@Catch()
export class ErrorsFilter implements ExceptionFilter {
  constructor(@Inject(FAIL) private readonly fail: Fail) {}

  /** A transport that is not in `transports` takes the result `undefined` for "not handled", and goes on by itself. */
  catch(error: unknown, host: ArgumentsHost): void {
    const exchange = Exchange.ofHost(host);
    if (exchange) this.fail(error, exchange);
    else (host as Host)[HAND_ON]?.(error);
  }
}
