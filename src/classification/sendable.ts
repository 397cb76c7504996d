import { validateHeaderName } from 'node:http';
import vary from 'vary';
import type { ErrorHeaders } from '../errors/description.js';
import { amend, type ErrorEntry } from '../errors/entry.js';
import type { Failure } from '../errors/failure.js';
import { attempt } from '../support/callbacks.js';
import { isNil, isObject, isRecord, type Dictionary } from '../support/objects.js';
import { toJson } from '../support/text.js';

// An error that passes on an upstream's headers would have these describe a body that is not sent.
const FRAMING_HEADERS = new Set(['content-length', 'content-encoding', 'content-type', 'transfer-encoding', 'trailer']);

/** Leaves out, and logs, what an error carries and no response can. The client keeps the status and the rest. */
export function sendable(failure: Failure): Failure {
  const { entries, headers } = failure;
  if (!headers && entries.every(hasFlatMeta)) return failure;
  return {
    ...failure,
    entries: entries.map((entry) =>
      hasFlatMeta(entry) || isJson(entry.meta) ? entry : amend(entry, { meta: undefined }),
    ),
    headers: isRecord(headers) ? sendableHeaders(headers) : undefined,
  };
}

function hasFlatMeta({ meta }: ErrorEntry): boolean {
  for (const key in meta) if (isObject(meta[key]) || typeof meta[key] === 'function') return false;
  return true;
}

function isJson(meta: Dictionary | undefined): boolean {
  return attempt("Writing an error's meta", () => toJson(meta)) !== undefined;
}

function sendableHeaders(headers: Dictionary): ErrorHeaders {
  const entries = Object.entries(headers).flatMap(([name, value]) => {
    if (isNil(value) || FRAMING_HEADERS.has(name.toLowerCase())) return [];
    return attempt(`Setting the header "${name}"`, () => [toHeader(name, value)]) ?? [];
  });
  return Object.fromEntries(entries);
}

function toHeader(name: string, value: unknown): [string, string | string[]] {
  validateHeaderName(name);
  const text = Array.isArray(value) ? value.map(String) : String(value);
  if (name.toLowerCase() === 'vary') vary.append('', String(text));
  return [name, text];
}
