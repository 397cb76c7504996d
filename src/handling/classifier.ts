import { isApplicationError, type ApplicationError, type ValidationFailedError } from '../errors/application.error.js';
import { draftsFrom, failureFrom, sentenceDraft, statusFailure, type Failure } from '../errors/description.js';
import { toErrorStatus } from '../errors/statuses.js';
import type { RescueResponse } from '../options/errors-options.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import { attempt } from '../support/callbacks.js';
import { isError } from '../support/objects.js';
import { locatePipeFailure } from '../validation/pipes/pipe-failures.js';
import { describeHttpException, isHttpException } from './http-exceptions.js';
import { describeLibraryError, isAbortError } from './library-errors.js';
import { failureFor, rescueResponseFinder } from './rescue-responses.js';
import { sendable } from './sendable.js';

/** From anything thrown to a status, entries and headers. */
export class Classifier {
  private readonly findResponse: (error: unknown) => RescueResponse | undefined;

  constructor(private readonly settings: Settings) {
    this.findResponse = rescueResponseFinder(settings.rescueResponses);
  }

  /** The platform's own error, where Nest has put an `HttpException` in its place. */
  unwrap(thrown: unknown, { platformError }: Exchange): unknown {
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
      return describeLibraryError(error, this.settings.validation.status) ?? statusFailure(isClientGone ? 400 : 500);
    }
    if (exchange && isUnknownRoute(error, exchange)) return describeUnknownRoute(exchange);
    return locatePipeFailure(error, describeHttpException(error));
  }
}

export function isUnknownRoute(error: unknown, { method, url }: Exchange): boolean {
  return isHttpException(error) && error.getStatus() === 404 && error.message === `Cannot ${method} ${url}`;
}

function describeUnknownRoute({ method, path }: Exchange): Failure {
  return { status: 404, drafts: [sentenceDraft(404, 'no_route', { method, path })] };
}

function describeApplicationError(error: ApplicationError): Failure {
  const status = toErrorStatus(error.getStatus());
  const { truncated } = error as Partial<ValidationFailedError>;
  return { status, drafts: draftsFrom(error.errors, status), headers: error.headers, truncated };
}

/** A bare status for a validation error changes the status. It does not cost the client the list of fields. */
function describeAs(error: unknown, response: RescueResponse): Failure {
  const failure = failureFor(error, response);
  const isBareStatus = typeof response !== 'object' || Object.keys(response).length === 1;
  if (!isBareStatus || !isApplicationError(error) || !('truncated' in error)) return failure;
  const own = describeApplicationError(error);
  return { ...own, status: failure.status, drafts: own.drafts.map((draft) => ({ ...draft, status: failure.status })) };
}
