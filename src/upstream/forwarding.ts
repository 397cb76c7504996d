import type { ErrorDescription } from '../errors/description.js';
import { toEntry, toPath, withShortKeys, type ErrorEntry, type ErrorLocation } from '../errors/entry.js';
import { isRecord, nonEmptyString, orUndefined, type Dictionary } from '../support/objects.js';
import { isErrorStatus } from '../support/statuses.js';
import { cut } from '../support/text.js';

const MAX_BODY_LENGTH = 2 ** 20;
const MAX_ENTRIES = 100;
const MAX_CODE_LENGTH = 100;
const MAX_TEXT_LENGTH = 1000;
const MAX_META_LENGTH = 2000;
const LOCATIONS: ErrorLocation[] = ['query', 'path', 'header'];

/** As in "No route matches GET /songs", in any language. That is the app's own mistake, and names the upstream's URL. */
const ROUTE = /\b(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|QUERY|SEARCH) \//;

type SentEntry = Pick<ErrorEntry, 'status' | 'pointer' | 'code' | 'detail'> & Dictionary;

/** The entries of a body in this module's shape, made anew from the members that an entry has. */
export function forwardable(body: unknown): Pick<ErrorDescription, 'errors' | 'truncated'> | undefined {
  const envelope = typeof body === 'string' || Buffer.isBuffer(body) ? parse(body) : body;
  if (!isRecord(envelope) || !Array.isArray(envelope.errors)) return undefined;
  const entries: unknown[] = envelope.errors.slice(0, MAX_ENTRIES);
  if (entries.length === 0 || !entries.every(isEntry) || entries.some(isAboutRoute)) return undefined;
  const wasTruncated = isRecord(envelope.meta) && envelope.meta.truncated === true;
  return { errors: entries.map(copyOf), truncated: wasTruncated || envelope.errors.length > MAX_ENTRIES };
}

function parse(body: string | Buffer): unknown {
  return body.length > MAX_BODY_LENGTH ? undefined : orUndefined((): unknown => JSON.parse(body.toString()));
}

function isEntry(entry: unknown): entry is SentEntry {
  if (!isRecord(entry)) return false;
  const { status, pointer, code, detail } = entry;
  return (
    isErrorStatus(status) && [pointer, code, detail].every(nonEmptyString) && String(code).length <= MAX_CODE_LENGTH
  );
}

function isAboutRoute({ code, detail }: SentEntry): boolean {
  return ['not_found', 'gone'].includes(code) && ROUTE.test(detail);
}

function copyOf({ status, pointer, code, detail, location, meta }: SentEntry): ErrorEntry {
  const json = isRecord(meta) ? orUndefined(() => JSON.stringify(meta)) : undefined;
  return toEntry({
    status,
    path: withShortKeys(toPath(cut(pointer, MAX_TEXT_LENGTH))),
    code,
    phrase: { text: cut(detail, MAX_TEXT_LENGTH) },
    location: LOCATIONS.find((known) => known === location),
    meta: json && json.length <= MAX_META_LENGTH ? (JSON.parse(json) as Dictionary) : undefined,
  });
}
