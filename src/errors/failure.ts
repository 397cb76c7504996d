import { isObject, nonEmptyString } from '../support/objects.js';
import { toErrorStatus } from '../support/statuses.js';
import {
  entriesFrom,
  entryFrom,
  type ErrorDescription,
  type ErrorHeaders,
  type RescueDescription,
  type RescueResponse,
} from './description.js';
import { toEntry, type Draft, type ErrorEntry } from './entry.js';

/** What anything thrown comes down to: the one value that the steps of an error's way pass on. */
export interface Failure {
  status: number;
  /** In English, each made by `toEntry`. */
  entries: ErrorEntry[];
  headers?: ErrorHeaders;
  truncated?: boolean;
  /** The error's own, as text. */
  hints?: readonly string[];
  /** For the log: the name of what a `@Transform` has thrown at the input. */
  causeName?: string;
}

export function failureFrom(description: ErrorDescription): Failure {
  const status = toErrorStatus(description.status);
  const entries = description.errors?.length
    ? entriesFrom(description.errors, status, description.code)
    : [entryFrom({ ...description, status }, status)];
  return { status, entries, headers: description.headers, truncated: description.truncated };
}

export function statusFailure(status: number, headers?: ErrorHeaders): Failure {
  return { status, entries: [entryFrom({}, status)], headers };
}

export function failureOf(draft: Draft): Failure {
  return { status: draft.status, entries: [toEntry(draft)] };
}

/** Completes a response from the error's `reason` and `param`, which are written for clients. Its `message` is not. */
export function failureFor(error: unknown, response: RescueResponse): Failure {
  const { expose, ...description }: RescueDescription = typeof response === 'object' ? response : { status: response };
  const { reason, param, message } = isObject(error) ? error : ({} as Record<string, unknown>);
  return failureFrom({
    ...description,
    detail: description.detail ?? nonEmptyString(reason) ?? (expose ? nonEmptyString(message) : undefined),
    pointer: description.pointer ?? nonEmptyString(param),
  });
}
