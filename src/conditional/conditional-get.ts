import fresh from 'fresh';
import { chosenFormat } from '../formats/route-formats.js';
import type { Exchange } from '../platform/exchange.js';
import { slot } from '../platform/slot.js';
import { exchangeParameter } from '../routing/exchange.decorator.js';
import { isNil } from '../support/objects.js';
import { admittedVersion } from '../versioning/version-header.js';
import { statePrefix, strongTag, weakTag } from './entity-tags.js';
import { endHandler, IS_CONDITIONAL } from './fresh-ending.js';
import { requireNoneMatch, requireUnchanged, settleModifiedSince, type Resource } from './preconditions.js';

export interface Validators {
  /** A JSON value, Set or Map that changes whenever the response would. Its digest becomes a weak `ETag`. */
  etag?: unknown;
  /**
   * In place of `etag`, for a strong `ETag`. Only a strong tag can satisfy `If-Match`.
   * `null` or `undefined` says that the resource does not exist.
   */
  strongEtag?: unknown;
  lastModified?: Date | string | number | null;
  /** Whether shared caches may keep the response. */
  public?: boolean;
}

/** Both methods throw a 412 if a precondition of the request fails. On a write, they do nothing else. */
export interface ConditionalGet {
  /** Sets the validators. If the client's copy is fresh, the handler ends here with an empty 304. */
  freshWhen(validators: Validators): void;
  /** Sets the validators and tells whether the client needs a body. If not, the response is a 304. */
  isStale(validators: Validators): boolean;
}

const READS = new Set(['GET', 'HEAD', 'QUERY']);
const UNCONDITIONAL = new Set(['OPTIONS', 'TRACE', 'CONNECT']);
const VALIDATOR_NAMES = ['etag', 'strongEtag', 'lastModified'];

const IS_FRESH = slot<boolean>('is-fresh');

/** Injects a `ConditionalGet`. */
export function Conditional(): ParameterDecorator {
  const conditionalGet = (exchange: Exchange): ConditionalGet => ({
    freshWhen(validators) {
      if (!isStale(exchange, validators)) endHandler(exchange);
    },
    isStale: (validators) => isStale(exchange, validators),
  });
  return exchangeParameter('@Conditional()', conditionalGet, IS_CONDITIONAL);
}

/** Whether a `ConditionalGet` has made the response a 304, which has no body whatever the handler returns. */
export function isAnsweredAsFresh(exchange: Exchange): boolean {
  return exchange.status === 304 && IS_FRESH.get(exchange) === true;
}

function isStale(exchange: Exchange, validators: Validators): boolean {
  const isRead = READS.has(exchange.method);
  const isWrite = !isRead && !UNCONDITIONAL.has(exchange.method);
  const resource = resourceOf(exchange, validators);
  if ((isRead || isWrite) && VALIDATOR_NAMES.some((name) => name in validators)) {
    requireUnchanged(exchange, resource);
    if (isWrite) requireNoneMatch(exchange, resource);
  }
  // The validators describe the state that a write is about to end, so its response does not get them.
  if (isWrite) return true;
  setValidators(exchange, validators, resource.modifiedAt);
  if (!isRead || (isStrong(validators) && !resource.exists && !resource.modifiedAt)) return true;

  // The request's Cache-Control is left out: it speaks to caches, and fetch() adds `no-cache` to every conditional request.
  const conditions = {
    'if-none-match': exchange.header('if-none-match'),
    'if-modified-since': settleModifiedSince(exchange),
  };
  if (!fresh(conditions, { etag: exchange.getHeader('ETag'), 'last-modified': exchange.getHeader('Last-Modified') }))
    return true;
  exchange.status = 304;
  IS_FRESH.set(exchange, true);
  return false;
}

function resourceOf(exchange: Exchange, validators: Validators): Resource {
  const { etag, strongEtag } = validators;
  const modifiedAt = modificationDate(validators);
  let own: string | undefined;
  if (isStrong(validators)) {
    return {
      exists: !isNil(strongEtag),
      modifiedAt,
      hasTag: (tag) => tag.startsWith((own ??= statePrefix(strongEtag))),
    };
  }
  // Without an `etag`, the handler may have set a tag of its own.
  const ownTag = () => (isNil(etag) ? exchange.getHeader('ETag') : weakTag(etag, variantOf(exchange)));
  return { exists: !isNil(etag) || !!modifiedAt, modifiedAt, hasTag: (tag) => tag === (own ??= ownTag()) };
}

function variantOf(exchange: Exchange): unknown[] {
  return [admittedVersion(exchange), chosenFormat(exchange)];
}

function isStrong(validators: Validators): boolean {
  return !isNil(validators.strongEtag) || ('strongEtag' in validators && isNil(validators.etag));
}

function modificationDate({ lastModified }: Validators): Date | undefined {
  if (isNil(lastModified)) return undefined;
  const date = new Date(lastModified);
  if (Number.isNaN(date.getTime())) throw new TypeError('lastModified is not a valid date.');
  return date;
}

function setValidators(
  exchange: Exchange,
  { etag, strongEtag, public: isPublic }: Validators,
  modifiedAt?: Date,
): void {
  const variant = variantOf(exchange);
  if (!isNil(strongEtag)) exchange.setHeader('ETag', strongTag(strongEtag, variant));
  else if (!isNil(etag)) exchange.setHeader('ETag', weakTag(etag, variant));
  if (modifiedAt) {
    // RFC 9110, section 8.8.2.1: never later than the response's `Date`, of which Node's own may lag behind the clock.
    const now = new Date();
    if (modifiedAt > now) exchange.setHeader('Date', now.toUTCString());
    exchange.setHeader('Last-Modified', (modifiedAt > now ? now : modifiedAt).toUTCString());
  }
  // Without a lifetime, a cache would guess one from Last-Modified and not ask again.
  const cacheControl = exchange.getHeader('Cache-Control') ?? 'max-age=0, must-revalidate';
  if (!/\b(?:public|private|no-store)\b/i.test(cacheControl)) {
    exchange.setHeader('Cache-Control', `${isPublic ? 'public' : 'private'}, ${cacheControl}`);
  }
}
