import { HttpException } from '@nestjs/common';
import { isObject } from '../support/objects.js';
import { withoutStack } from '../support/stack.js';
import { toErrorStatus, type Status } from '../support/statuses.js';
import { draftFrom, entryFrom, sentenceDraft, type ErrorHeaders } from './description.js';
import { toEntry, type Draft, type ErrorEntry } from './entry.js';

export interface ApplicationErrorOptions {
  status?: Status;
  code?: string;
  /** Text for the client. Never shown with status 500. */
  detail?: string;
  pointer?: string;
  meta?: Record<string, unknown>;
  headers?: ErrorHeaders;
  cause?: unknown;
  /** Further entries, after the main one. */
  errors?: readonly (string | Partial<ErrorEntry>)[];
}

// A brand, because a process may hold both the ES module and the CommonJS build.
const BRAND = Symbol.for('nestjs-rescue.application-error');

/** An error that says how to answer it. The status is 500 unless told. */
export class ApplicationError extends HttpException {
  readonly code: string;
  readonly detail: string;
  readonly pointer: string;
  readonly meta?: Record<string, unknown>;
  readonly headers?: ErrorHeaders;
  /** The entries that it answers with, in English. */
  readonly errors: ErrorEntry[];

  /** @param main The first entry, ready made, in place of `code`, `detail`, `pointer` and `meta`. */
  constructor(options: ApplicationErrorOptions = {}, main?: ErrorEntry) {
    const status = toErrorStatus(options.status ?? 500);
    const first = main ?? toEntry(draftFrom({ ...options, status }, status));
    const errors = [first, ...(options.errors ?? []).map((error) => entryFrom(error, status, first.code))];
    super({ statusCode: status, message: first.detail, errors }, status, { cause: options.cause });
    this.code = first.code;
    this.detail = first.detail;
    this.pointer = first.pointer;
    this.meta = first.meta;
    this.headers = options.headers;
    this.errors = errors;
  }
}
Object.defineProperty(ApplicationError.prototype, BRAND, { value: true });

export function isApplicationError(error: unknown): error is ApplicationError {
  return isObject(error) && BRAND in error;
}

/** The client's fault. The status is 400 unless told. */
export class ClientError extends ApplicationError {
  constructor(options: ApplicationErrorOptions = {}, main?: ErrorEntry) {
    super({ ...options, status: options.status ?? 400 }, main);
  }
}

interface ValidationFailedOptions {
  truncated?: boolean;
  hints?: readonly string[];
  cause?: unknown;
}

/** Answers with the given entries, and with the status of the first: 422 unless it says otherwise. */
export class ValidationFailedError extends ClientError {
  /** Whether there were more errors than these. */
  readonly truncated: boolean;
  /** They reach `meta.hints`. */
  readonly hints: readonly string[];

  constructor(entries: readonly ErrorEntry[], options: ValidationFailedOptions = {}) {
    const [first = {}, ...errors] = entries;
    const main = entryFrom(first, 422);
    super({ status: main.status, errors, cause: options.cause }, main);
    this.truncated = options.truncated ?? false;
    this.hints = options.hints ?? [];
  }
}

/** `new RecordNotFoundError('Song', { id: 7 })` is a 404: "Couldn't find Song with 'id'=7". */
export class RecordNotFoundError extends ClientError {
  constructor(
    readonly model = 'Record',
    readonly conditions: Readonly<Record<string, unknown>> = {},
  ) {
    const where = Object.entries(conditions).map(([name, value]) => `'${name}'=${String(value)}`);
    const sentence = where.length > 0 ? 'record_not_found_with' : 'record_not_found';
    super({ status: 404 }, toEntry(sentenceDraft(404, sentence, { model, conditions: where.join(', ') })));
  }
}

export function clientErrorFrom(draft: Draft): ClientError {
  return withoutStack(() => new ClientError({ status: draft.status }, toEntry(draft)));
}
