import { codePhrase, exactPhrase, type Phrase, type SentenceCode } from '../i18n/phrase.js';
import { asText, isRecord, nonEmptyString, type Dictionary } from '../support/objects.js';
import { isFinalStatus, statusCode, type Status } from '../support/statuses.js';
import { isFinished, pathOf, phraseOf, toEntry, type Draft, type ErrorEntry } from './entry.js';

export type ErrorHeaders = Record<string, string | number | readonly string[]>;

/** What to answer: one entry, or those in `errors`. */
export interface ErrorDescription {
  status: Status;
  code?: string;
  detail?: string;
  pointer?: string;
  meta?: Record<string, unknown>;
  headers?: ErrorHeaders;
  errors?: readonly (string | Partial<ErrorEntry>)[];
  /** Whether there were more errors than those in `errors`. */
  truncated?: boolean;
}

/** Describes the errors that it knows, and returns `undefined` for all others. */
export type ErrorMapper = (error: unknown) => ErrorDescription | undefined;

/** With `expose`, the error's `message` is the detail. */
export type RescueDescription = ErrorDescription & { expose?: boolean };

/** The answer for a class of errors, in `rescueResponses` or `@Rescue`. */
export type RescueResponse = Status | RescueDescription;

type ListedError = string | Partial<ErrorEntry>;

/** An entry on `base` with a built-in sentence and the default code of its status. */
export function sentenceDraft(status: number, sentence: SentenceCode, params?: Dictionary): Draft {
  const code = statusCode(status);
  return { status, path: [], code, phrase: exactPhrase(sentence, code, params) };
}

export function entriesFrom(errors: readonly ListedError[], status: number, code?: string): ErrorEntry[] {
  if (!Array.isArray(errors)) throw new TypeError('`errors` must be an array.');
  if (errors.length === 0) return [entryFrom({}, status, code)];
  // A copy, because `map` would pass a hole on for an entry.
  return Array.from<ListedError>(errors).map((error) => entryFrom(error, status, code));
}

/** Completes what an app has written. An entry that this package has made passes as it is. */
export function entryFrom(error: ListedError, status: number, code?: string): ErrorEntry {
  if (typeof error === 'string') return toEntry(draftFrom({ detail: error }, status, code));
  return isFinished(error) ? error : toEntry(draftFrom(error, status, code));
}

export function draftFrom(entry: Partial<ErrorEntry>, defaultStatus: number, defaultCode?: string): Draft {
  const status = isFinalStatus(entry.status) ? entry.status : defaultStatus;
  return {
    status,
    path: pathOf(entry),
    code: asText(entry.code) ?? asText(defaultCode) ?? statusCode(status),
    phrase: phraseOf(entry) ?? phraseFor(entry, status),
    location: entry.location,
    meta: isRecord(entry.meta) ? entry.meta : undefined,
  };
}

/** The author's detail stands, unless the app's locale files have a sentence for the author's own code. */
function phraseFor(entry: Partial<ErrorEntry>, status: number): Phrase {
  const code = asText(entry.code);
  const text = nonEmptyString(entry.detail);
  const isOwnCode = code !== undefined && code !== statusCode(status);
  return {
    text,
    keys: text === undefined ? codePhrase(statusCode(status)).keys : undefined,
    appKeys: isOwnCode ? [`errors.codes.${code}`] : undefined,
    params: entry.meta,
  };
}
