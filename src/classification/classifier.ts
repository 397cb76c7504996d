import { isApplicationError, type ApplicationError, type ValidationFailedError } from '../errors/application.error.js';
import { entriesFrom, sentenceDraft, type RescueResponse } from '../errors/description.js';
import { amend } from '../errors/entry.js';
import { failureFor, failureFrom, failureOf, statusFailure, type Failure } from '../errors/failure.js';
import { isHttpException } from '../errors/http-exception.js';
import type { Exchange } from '../platform/exchange.js';
import { platformErrorOf } from '../platform/platform-error.js';
import { isUnknownRoute, routeOf } from '../routing/current-route.js';
import { attempt } from '../support/callbacks.js';
import { isError } from '../support/objects.js';
import { toErrorStatus } from '../support/statuses.js';
import { locatePipeFailure } from '../validation/pipes/pipe-failures.js';
import type { ClassificationSettings } from './classification.options.js';
import { describeHttpException } from './http-exceptions.js';
import { describeLibraryError, isAbortError } from './library-errors.js';
import { describeMiddlewareError } from './middleware-errors.js';
import { rescueResponseFinder } from './rescue-responses.js';
import { sendable } from './sendable.js';

/** From anything thrown to a status, entries and headers. */
export class Classifier {
  private readonly findResponse: (error: unknown) => RescueResponse | undefined;

  /** @param validationStatus For a body that the parser has refused as no object. */
  constructor(
    private readonly settings: ClassificationSettings,
    private readonly validationStatus: number,
  ) {
    this.findResponse = rescueResponseFinder(settings.rescueResponses);
  }

  /** The platform's own error, where Nest has put an `HttpException` in its place. */
  unwrap(thrown: unknown, exchange: Exchange): unknown {
    const platformError = platformErrorOf(exchange);
    const isStandIn =
      isError(platformError) &&
      isHttpException(thrown) &&
      (thrown.cause === platformError || thrown.message === platformError.message);
    return isStandIn && describeLibraryError(platformError, 422) ? platformError : thrown;
  }

  /** @param response A `@Rescue` description, which decides alone. */
  classify(error: unknown, exchange?: Exchange, response?: RescueResponse): Failure {
    const failure = response === undefined ? this.firstMatch(error, exchange) : describeAs(error, response);
    // Whatever was thrown and whoever described it, a 500 says nothing.
    return sendable(failure.status === 500 ? statusFailure(500, failure.headers) : failure);
  }

  private firstMatch(error: unknown, exchange?: Exchange): Failure {
    for (const mapper of this.settings.mappers) {
      const description = attempt('A mapper', () => mapper(error));
      const mapped = description && attempt("A mapper's description", () => failureFrom(description));
      if (mapped) return mapped;
    }
    const response = this.findResponse(error);
    if (response !== undefined) return describeAs(error, response);
    if (isApplicationError(error)) return describeApplicationError(error);
    if (!isHttpException(error)) {
      const isClientGone = exchange?.isAborted && isAbortError(error);
      const isBeforeRoute = exchange && !routeOf(exchange);
      return (
        describeLibraryError(error, this.validationStatus) ??
        (isBeforeRoute ? describeMiddlewareError(error) : undefined) ??
        statusFailure(isClientGone ? 400 : 500)
      );
    }
    if (exchange && isUnknownRoute(error, exchange)) return describeUnknownRoute(exchange);
    return locatePipeFailure(error, describeHttpException(error));
  }
}

function describeUnknownRoute({ method, path }: Exchange): Failure {
  return failureOf(sentenceDraft(404, 'no_route', { method, path }));
}

function describeApplicationError(error: ApplicationError): Failure {
  const status = toErrorStatus(error.getStatus());
  const { truncated } = error as Partial<ValidationFailedError>;
  return { status, entries: entriesFrom(error.errors, status), headers: error.headers, truncated };
}

/** A bare status for a validation error changes the status. It does not cost the client the list of fields. */
function describeAs(error: unknown, response: RescueResponse): Failure {
  const failure = failureFor(error, response);
  const isBareStatus = typeof response !== 'object' || Object.keys(response).length === 1;
  if (!isBareStatus || !isApplicationError(error) || !('truncated' in error)) return failure;
  const own = describeApplicationError(error);
  return {
    ...own,
    status: failure.status,
    entries: own.entries.map((entry) => amend(entry, { status: failure.status })),
  };
}
