import { clientErrorFrom } from '../errors/application.error.js';
import { sentenceDraft } from '../errors/description.js';
import type { Exchange } from '../platform/exchange.js';
import { listedTags } from './entity-tags.js';
import { parseHttpDate } from './http-dates.js';

/** The resource as it is now. */
export interface Resource {
  exists: boolean;
  modifiedAt: Date | undefined;
  /** Whether a tag, exactly as it would be sent, is one of its own. */
  hasTag: (tag: string) => boolean;
}

/** Steps 1 and 2 of RFC 9110, section 13.2.2: throws a 412 if the resource is not the one that the client has seen. */
export function requireUnchanged(exchange: Exchange, { exists, modifiedAt, hasTag }: Resource): void {
  const ifMatch = exchange.header('if-match');
  if (ifMatch !== undefined) {
    const isMatch = (tag: string) => tag === '*' || (!tag.startsWith('W/') && hasTag(tag));
    if (!exists || !listedTags(ifMatch).some(isMatch)) refuse();
    return;
  }
  const limit = parseHttpDate(exchange.header('if-unmodified-since'));
  if (limit && modifiedAt && Math.floor(modifiedAt.getTime() / 1000) * 1000 > limit.getTime()) refuse();
}

/** Step 3, for a write: throws a 412 if the resource is one that the client has ruled out. The comparison is weak. */
export function requireNoneMatch(exchange: Exchange, { exists, hasTag }: Resource): void {
  const ifNoneMatch = exchange.header('if-none-match');
  if (ifNoneMatch === undefined || !exists) return;
  const tags = listedTags(ifNoneMatch.replaceAll('W/"', '"'));
  if (tags.some((tag) => tag === '*' || hasTag(tag) || hasTag(`W/${tag}`))) refuse();
}

/**
 * `If-Modified-Since` in the preferred format, or `undefined` if it is no HTTP date. The request is left with the same,
 * since Express compares the dates once more, with `Date.parse`, and would answer 304 by itself.
 */
export function settleModifiedSince(exchange: Exchange): string | undefined {
  const sent = exchange.header('if-modified-since');
  const date = parseHttpDate(sent)?.toUTCString();
  const { headers } = exchange.request;
  if (date === sent) return date;
  if (date) headers['if-modified-since'] = date;
  else delete headers['if-modified-since'];
  return date;
}

function refuse(): never {
  throw clientErrorFrom(sentenceDraft(412, 'precondition_failed'));
}
