import type { NestInterceptor } from '@nestjs/common';
import { catchError, concatWith, defer, EMPTY, isObservable, of, throwError, type Observable } from 'rxjs';
import { isNotModified, NotModified } from '../errors/not-modified.js';
import { aroundHandler, aroundInterceptors, needsResult, respondsItself } from '../nest/handler-calls.js';
import { Exchange } from '../platform/exchange.js';
import { slot } from '../platform/slot.js';
import { routeOf } from '../routing/current-route.js';
import { perRoute, type Route } from '../routing/route.js';
import { isThenable } from '../support/objects.js';
import { withoutStack } from '../support/stack.js';

// Only a throw can end a handler. It is caught right outside, before anything takes it for a failure. Interceptors then
// get no value at all: `undefined` in an envelope could be cached, and be served to the next client as the resource.

/** The flag of a route that takes a `ConditionalGet`. */
export const IS_CONDITIONAL = 'nestjs-rescue:conditional';

const EXCHANGE = Symbol.for('nestjs-rescue.fresh-exchange');

const IS_INTERCEPTED = slot<boolean>('is-intercepted');
const HAS_ENDED = slot<boolean>('has-ended-fresh');

export function endHandler(exchange: Exchange): never {
  const signal = withoutStack(() => new NotModified());
  throw Object.defineProperty(signal, EXCHANGE, { value: exchange });
}

/** Call it before Nest registers the routes. On any other route the signal reaches the filter, which answers 304. */
export function catchFreshEndings(routes: readonly Route[]): void {
  for (const route of routes) {
    if (!route.takes(IS_CONDITIONAL) || needsResult(route.handler)) continue;
    aroundHandler(route.handler, callHandler);
    aroundInterceptors(route.handler, emptyResult);
  }
}

function callHandler(call: () => unknown): unknown {
  try {
    const result = call();
    return isThenable(result) ? Promise.resolve(result).then(watchObservable, resultFor) : watchObservable(result);
  } catch (thrown) {
    return resultFor(thrown);
  }
}

function watchObservable(result: unknown): unknown {
  return isObservable(result) ? result.pipe(catchError((thrown) => resultFor(thrown) ?? of(undefined))) : result;
}

const isLeftToHandler = perRoute((route) => respondsItself(route.controller.type, route.handler));

/** Rethrows all but the signal. */
function resultFor(thrown: unknown): Observable<never> | undefined {
  const exchange = isNotModified(thrown) && (Reflect.get(thrown as object, EXCHANGE) as Exchange | undefined);
  if (!exchange || exchange.hasResponded) throw thrown;
  HAS_ENDED.set(exchange, true);
  exchange.removeHeader('Content-Type');
  if (isLeftToHandler(routeOf(exchange)!)) exchange.send(304);
  return IS_INTERCEPTED.get(exchange) ? EMPTY : undefined;
}

/** Nest needs a value. So does an interceptor that awaits one, and its failure for want of it changes no answer. */
const emptyResult: NestInterceptor = {
  intercept(context, next) {
    const exchange = Exchange.ofHost(context);
    if (!exchange) return next.handle();
    IS_INTERCEPTED.set(exchange, true);
    const recover = (error: unknown) => (HAS_ENDED.get(exchange) ? EMPTY : throwError(() => error));
    const ending = defer(() => (HAS_ENDED.get(exchange) ? of(undefined) : EMPTY));
    return next.handle().pipe(catchError(recover), concatWith(ending));
  },
};
