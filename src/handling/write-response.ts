import type { ErrorHeaders } from '../errors/description.js';
import { allowsBody, isFinalStatus } from '../errors/statuses.js';
import { contentTypeOf, type ErrorFormat } from '../formats/media-types.js';
import { HINTS_HEADER } from '../hints/hint-delivery.js';
import type { Exchange, Payload } from '../platform/exchange.js';
import { isNil, isRecord } from '../support/objects.js';
import { toJson } from '../support/text.js';
import { outline } from '../support/thrown.js';
import type { ErrorResponse } from './exceptions-app.js';

const SUCCESS_HEADERS = new Set([
  'content-type',
  'content-length',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-location',
  'content-range',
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

const FAILSAFE_BODY = "500 Internal Server Error\nThe error could not be answered. The server's log has the cause.\n";

/** Removes the headers that described the body which will now not be sent. Those meant for the client stay. */
export function clearSuccessHeaders(exchange: Exchange): void {
  for (const name of exchange.headerNames) {
    const isCacheable =
      name === 'cache-control' && !/(?:^|,)\s*no-(?:store|cache)\s*(?:,|$)/i.test(exchange.getHeader(name) ?? '');
    if (isCacheable || SUCCESS_HEADERS.has(name)) exchange.removeHeader(name);
  }
}

export function setHeaders(exchange: Exchange, headers: ErrorHeaders | undefined): void {
  if (!headers) return;
  for (const [name, value] of Object.entries(headers)) if (!isNil(value)) exchange.setHeader(name, value);
}

/** Sends an exceptions app's result, and returns the status that it went out with. */
export function writeResponse(
  exchange: Exchange,
  response: ErrorResponse,
  defaultStatus: number,
  format: ErrorFormat,
): number {
  if (!isRecord(response) || !['status', 'headers', 'body'].some((member) => member in response)) {
    throw new TypeError(
      `An exceptions app returns { status?, headers?, body }, PASS or undefined, not ${outline(response)}.`,
    );
  }
  const { status = defaultStatus, headers, body } = response;
  if (!isFinalStatus(status)) throw new TypeError(`An exceptions app returned the status ${String(status)}.`);

  const content = body === undefined || !allowsBody(status) ? undefined : encode(body, format);
  if (content && !headers?.['Content-Type']) exchange.setHeader('Content-Type', content.type);
  setHeaders(exchange, headers);
  if (!content) exchange.removeHeader('Content-Type');
  // JSON and XML carry the hints in `meta`.
  if (exchange.hints && /json|xml/.test(exchange.getHeader('Content-Type') ?? '')) exchange.removeHeader(HINTS_HEADER);
  exchange.send(status, content?.payload);
  return status;
}

/** Depends on nothing that could have been the cause. */
export function writeFailsafe(exchange: Exchange): void {
  if (exchange.hasResponded) return exchange.cut();
  try {
    clearSuccessHeaders(exchange);
    exchange.setHeader('Content-Type', contentTypeOf('text'));
    exchange.send(500, FAILSAFE_BODY);
  } catch {
    exchange.cut();
  }
}

function encode(body: unknown, format: ErrorFormat): { type: string; payload: Payload } {
  const textType = contentTypeOf(format === 'html' || format === 'xml' ? format : 'text');
  if (typeof body === 'string') return { type: textType, payload: body };
  if (ArrayBuffer.isView(body))
    return { type: textType, payload: Buffer.from(body.buffer, body.byteOffset, body.byteLength) };
  return { type: contentTypeOf('json'), payload: toJson(body) };
}
