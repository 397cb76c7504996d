import type { ErrorHeaders } from '../errors/description.js';
import { isNil } from '../support/objects.js';
import type { Exchange } from './exchange.js';

const SUCCESS_HEADERS = new Set([
  'content-type',
  'content-length',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-location',
  'content-digest',
  'repr-digest',
  'transfer-encoding',
  'trailer',
  'etag',
  'last-modified',
  'expires',
  'cdn-cache-control',
  'surrogate-control',
]);

/** Removes the headers that described the body which will now not be sent. Those meant for the client stay. */
export function clearSuccessHeaders(exchange: Exchange): void {
  for (const name of exchange.headerNames) {
    const isCacheable =
      name === 'cache-control' && !/(?:^|,)\s*no-(?:store|cache)\s*(?:,|$)/i.test(exchange.getHeader(name) ?? '');
    // `bytes */1000` is for a 416: it tells the length that the range has missed.
    const isRangeOfBody = name === 'content-range' && !/^\S+ \*\/\d+$/.test(exchange.getHeader(name) ?? '');
    if (isCacheable || isRangeOfBody || SUCCESS_HEADERS.has(name)) exchange.removeHeader(name);
  }
}

export function setHeaders(exchange: Exchange, headers: ErrorHeaders | undefined): void {
  if (!headers) return;
  for (const [name, value] of Object.entries(headers)) if (!isNil(value)) exchange.setHeader(name, value);
}
