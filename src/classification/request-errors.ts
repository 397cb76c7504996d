import { sentenceDraft } from '../errors/description.js';
import { failureOf, statusFailure, type Failure } from '../errors/failure.js';
import { isHttpException } from '../errors/http-exception.js';
import type { Exchange } from '../platform/exchange.js';
import { isAbortError } from '../platform/hang-ups.js';
import { platformErrorOf } from '../platform/platform-error.js';
import { isUnknownRoute, routeOf } from '../routing/current-route.js';
import { isError } from '../support/objects.js';
import { describeLibraryError } from './library-errors.js';
import { describeMiddlewareError } from './middleware-errors.js';

/** The platform's own error, where Nest has put an `HttpException` in its place. */
export function unwrapPlatformError(thrown: unknown, exchange: Exchange): unknown {
  const platformError = platformErrorOf(exchange);
  const isStandIn =
    isError(platformError) &&
    isHttpException(thrown) &&
    (thrown.cause === platformError || thrown.message === platformError.message);
  return isStandIn && describeLibraryError(platformError, 422) ? platformError : thrown;
}

/** The errors whose meaning depends on how far an HTTP request has come. */
export function describeRequestError(error: unknown, exchange: Exchange): Failure | undefined {
  if (isHttpException(error)) return isUnknownRoute(error, exchange) ? describeUnknownRoute(exchange) : undefined;
  const refusal = routeOf(exchange) ? undefined : describeMiddlewareError(error);
  return refusal ?? (exchange.isAborted && isAbortError(error) ? statusFailure(400) : undefined);
}

function describeUnknownRoute({ method, path }: Exchange): Failure {
  return failureOf(sentenceDraft(404, 'no_route', { method, path }));
}
