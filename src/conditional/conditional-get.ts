import { HttpException } from '@nestjs/common';
import fresh from 'fresh';
import { createHash } from 'node:crypto';
import type { Exchange } from '../platform/exchange.js';
import { exchangeParameter } from '../routing/exchange.decorator.js';
import { isNil, isObject } from '../support/objects.js';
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

/** Injects a `ConditionalGet`. */
export function Conditional(): ParameterDecorator {
  return exchangeParameter('@Conditional()', (exchange): ConditionalGet => ({
    freshWhen(validators) {
      if (!isStale(exchange, validators)) throw new NotModified();
    },
    isStale: (validators) => isStale(exchange, validators),
  }));
}

const BRAND = Symbol.for('nestjs-rescue.not-modified');

/** An `HttpException`, so that an app's own filters and error trackers take it for an answer, not a fault. */
class NotModified extends HttpException {
  readonly [BRAND] = true;

  constructor() {
    super('Not Modified', 304);
  }
}

export function isNotModified(error: unknown): boolean {
  return isObject(error) && BRAND in error;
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
  exchange.isFresh = true;
  return false;
}

function setValidators(exchange: Exchange, { etag, lastModified, public: isPublic }: Validators): void {
  if (!isNil(etag)) {
    const digest = createHash('sha256')
      .update(fingerprint([etag, exchange.version, exchange.format]))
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
