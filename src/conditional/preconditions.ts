import { clientErrorFrom } from '../errors/application.error.js';
import { sentenceDraft } from '../errors/description.js';
import type { Exchange } from '../platform/exchange.js';
import { isNil } from '../support/objects.js';
import { listedTags, statePrefix } from './entity-tags.js';

/** The resource as it is now. Without a state it does not exist. */
export interface Resource {
  state: unknown;
  modifiedAt: Date | undefined;
}

/** Steps 1 and 2 of RFC 9110, section 13.2.2: throws a 412 if the resource is not the one that the client has seen. */
export function requireUnchanged(exchange: Exchange, { state, modifiedAt }: Resource): void {
  const ifMatch = exchange.header('if-match');
  if (ifMatch !== undefined) {
    if (!namesState(listedTags(ifMatch), state)) refuse();
    return;
  }
  // A header that is absent or no date is NaN, and so is ignored.
  const limit = Date.parse(exchange.header('if-unmodified-since') ?? '');
  if (modifiedAt && Date.parse(modifiedAt.toUTCString()) > limit) refuse();
}

/** Step 3, for a write: throws a 412 if the resource is one that the client has ruled out. The comparison is weak. */
export function requireNoneMatch(exchange: Exchange, { state }: Resource): void {
  const ifNoneMatch = exchange.header('if-none-match');
  if (ifNoneMatch !== undefined && namesState(listedTags(ifNoneMatch.replaceAll('W/"', '"')), state)) refuse();
}

function namesState(tags: string[], state: unknown): boolean {
  if (isNil(state)) return false;
  const prefix = statePrefix(state);
  return tags.some((tag) => tag === '*' || tag.startsWith(prefix));
}

function refuse(): never {
  throw clientErrorFrom(sentenceDraft(412, 'precondition_failed'));
}
