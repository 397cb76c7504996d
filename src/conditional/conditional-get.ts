import fresh from 'fresh';
import { createHash } from 'node:crypto';
import { NotModified } from '../errors/not-modified.js';
import { chosenFormat } from '../formats/route-formats.js';
import type { Exchange } from '../platform/exchange.js';
import { slot } from '../platform/slot.js';
import { exchangeParameter } from '../routing/exchange.decorator.js';
import { isNil } from '../support/objects.js';
import { admittedVersion } from '../versioning/version-header.js';
import { fingerprint } from './fingerprint.js';

export interface Validators {
  /** A JSON value, Set or Map that changes whenever the response would. Its digest becomes a weak `ETag`. */
  etag?: unknown;
  lastModified?: Date | string | number | null;
  /** Whether shared caches may keep the response. */
  public?: boolean;
}

export interface ConditionalGet {
  /** Sets the validators. If the client's copy is fresh, the handler ends here with an empty 304. */
  freshWhen(validators: Validators): void;
  /** Sets the validators and tells whether the client needs a body. If not, the response is a 304. */
  isStale(validators: Validators): boolean;
}

const IS_FRESH = slot<boolean>('is-fresh');

/** Injects a `ConditionalGet`. */
export function Conditional(): ParameterDecorator {
  return exchangeParameter('@Conditional()', (exchange): ConditionalGet => ({
    freshWhen(validators) {
      if (!isStale(exchange, validators)) throw new NotModified();
    },
    isStale: (validators) => isStale(exchange, validators),
  }));
}

/** Whether a `ConditionalGet` has made the response a 304, which has no body whatever the handler returns. */
export function isAnsweredAsFresh(exchange: Exchange): boolean {
  return exchange.status === 304 && IS_FRESH.get(exchange) === true;
}

function isStale(exchange: Exchange, validators: Validators): boolean {
  setValidators(exchange, validators);
  if (exchange.method !== 'GET' && exchange.method !== 'HEAD') return true;

  // The request's Cache-Control is left out: it speaks to caches, and fetch() adds `no-cache` to every conditional request.
  const conditions = {
    'if-none-match': exchange.header('if-none-match'),
    'if-modified-since': exchange.header('if-modified-since'),
  };
  if (!fresh(conditions, { etag: exchange.getHeader('ETag'), 'last-modified': exchange.getHeader('Last-Modified') }))
    return true;
  exchange.status = 304;
  IS_FRESH.set(exchange, true);
  return false;
}

function setValidators(exchange: Exchange, { etag, lastModified, public: isPublic }: Validators): void {
  if (!isNil(etag)) {
    const digest = createHash('sha256')
      .update(fingerprint([etag, admittedVersion(exchange), chosenFormat(exchange)]))
      .digest('base64url');
    exchange.setHeader('ETag', `W/"${digest.slice(0, 27)}"`);
  }
  if (!isNil(lastModified)) {
    const date = new Date(lastModified);
    if (Number.isNaN(date.getTime())) throw new TypeError('lastModified is not a valid date.');
    exchange.setHeader('Last-Modified', date.toUTCString());
  }
  // Without a lifetime, a cache would guess one from Last-Modified and not ask again.
  const cacheControl = exchange.getHeader('Cache-Control') ?? 'max-age=0, must-revalidate';
  if (!/\b(?:public|private|no-store)\b/i.test(cacheControl)) {
    exchange.setHeader('Cache-Control', `${isPublic ? 'public' : 'private'}, ${cacheControl}`);
  }
}
