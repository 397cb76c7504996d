import type { ErrorResponse } from '../formats/error-context.js';
import { contentTypeOf, type ErrorFormat } from '../formats/media-types.js';
import type { Exchange, Payload } from '../platform/exchange.js';
import { clearSuccessHeaders, setHeaders } from '../platform/headers.js';
import { isRecord } from '../support/objects.js';
import { allowsBody, isFinalStatus } from '../support/statuses.js';
import { toJson } from '../support/text.js';
import { outline } from '../support/thrown.js';

const FAILSAFE_BODY = "500 Internal Server Error\nThe error could not be answered. The server's log has the cause.\n";

/** Checks an exceptions app's result and sets its headers. Returns what is left to send. */
export function prepareResponse(
  exchange: Exchange,
  response: ErrorResponse,
  defaultStatus: number,
  format: ErrorFormat,
): { status: number; payload?: Payload } {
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
  return { status, payload: content?.payload };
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
