import { codePhrase, exactPhrase, type Phrase, type SentenceCode } from '../i18n/phrase.js';
import { asText, isRecord, nonEmptyString, type Dictionary } from '../support/objects.js';
import { pathOf, toEntry, wordingOf, type Draft, type ErrorEntry } from './entry.js';
import { isFinalStatus, statusCode, toErrorStatus, type Status } from './statuses.js';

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
}

type ListedError = string | Partial<ErrorEntry>;

/** What anything thrown comes down to. */
export interface Failure {
  status: number;
  drafts: Draft[];
  headers?: ErrorHeaders;
  truncated?: boolean;
}

export function failureFrom(description: ErrorDescription): Failure {
  const status = toErrorStatus(description.status);
  const drafts = description.errors?.length
    ? draftsFrom(description.errors, status, description.code)
    : [draftFrom({ ...description, status }, status)];
  return { status, drafts, headers: description.headers };
}

export function statusFailure(status: number, headers?: ErrorHeaders): Failure {
  return { status, drafts: [draftFrom({}, status)], headers };
}

/** An entry on `base` with a built-in sentence and the default code of its status. */
export function sentenceDraft(status: number, sentence: SentenceCode, params?: Dictionary): Draft {
  const code = statusCode(status);
  return { status, path: [], code, phrase: exactPhrase(sentence, code, params) };
}

export function draftsFrom(errors: readonly ListedError[], status: number, code?: string): Draft[] {
  if (!Array.isArray(errors)) throw new TypeError('`errors` must be an array.');
  if (errors.length === 0) return [draftFrom({}, status, code)];
  // A copy, because `map` would pass a hole on for a draft.
  return Array.from<ListedError>(errors).map((error) => listedDraft(error, status, code));
}

function listedDraft(error: ListedError, status: number, code?: string): Draft {
  return draftFrom(typeof error === 'string' ? { detail: error } : error, status, code);
}

/** Completes an entry, in English. One that this package has made is complete already. */
export function entryFrom(error: ListedError, status: number, code?: string): ErrorEntry {
  if (typeof error !== 'string' && wordingOf(error)?.english !== undefined) return error as ErrorEntry;
  return toEntry(listedDraft(error, status, code));
}

export function draftFrom(entry: Partial<ErrorEntry>, defaultStatus: number, defaultCode?: string): Draft {
  const status = isFinalStatus(entry.status) ? entry.status : defaultStatus;
  const wording = wordingOf(entry);
  return {
    status,
    path: pathOf(entry),
    code: asText(entry.code) ?? asText(defaultCode) ?? statusCode(status),
    phrase: wording?.phrase ?? phraseFor(entry, status),
    english: wording?.english,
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
