import { isApplicationError, type ApplicationError, type ValidationFailedError } from '../errors/application.error.js';
import { entriesFrom, type RescueResponse } from '../errors/description.js';
import { amend } from '../errors/entry.js';
import { failureFor, failureFrom, statusFailure, type Failure } from '../errors/failure.js';
import { isHttpException } from '../errors/http-exception.js';
import { attempt } from '../support/callbacks.js';
import { toErrorStatus } from '../support/statuses.js';
import { isLanguageError } from '../validation/values/problems.js';
import { locatePipeFailure } from '../validation/pipes/pipe-failures.js';
import type { ClassificationSettings } from './classification.options.js';
import { describeLibraryError } from './library-errors.js';
import { describeOnce } from './repeated-exceptions.js';
import { rescueResponseFinder } from './rescue-responses.js';
import { sendable } from './sendable.js';

/** Knows the errors that mean something only on one transport. The app's own rules come before it. */
export type Describe = (error: unknown) => Failure | undefined;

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

  /** @param response A `@Rescue` description, which decides alone. */
  classify(error: unknown, describe?: Describe, response?: RescueResponse): Failure {
    const failure = response === undefined ? this.firstMatch(error, describe) : describeAs(error, response);
    // Whatever was thrown and whoever described it, a 500 says nothing.
    return sendable(failure.status === 500 ? statusFailure(500, failure.headers) : failure);
  }

  private firstMatch(error: unknown, describe?: Describe): Failure {
    for (const mapper of this.settings.mappers) {
      const description = attempt('A mapper', () => mapper(error));
      const mapped = description && attempt("A mapper's description", () => failureFrom(description));
      if (mapped) return mapped;
    }
    const response = this.findResponse(error);
    if (response !== undefined) return describeAs(error, response);
    if (isApplicationError(error)) return describeApplicationError(error);
    if (isHttpException(error)) return describe?.(error) ?? locatePipeFailure(error, describeOnce(error));
    return describeLibraryError(error, this.validationStatus) ?? describe?.(error) ?? statusFailure(500);
  }
}

function describeApplicationError(error: ApplicationError): Failure {
  const status = toErrorStatus(error.getStatus());
  const entries = entriesFrom(error.errors, status);
  if (!('truncated' in error)) return { status, entries, headers: error.headers };
  const { headers, truncated, hints, cause } = error as ValidationFailedError;
  const causeName = isLanguageError(cause) ? (cause as Error).name : undefined;
  return { status, entries, headers, truncated, hints, causeName };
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
