import { ClientError } from '../../errors/application.error.js';
import { sentenceDraft } from '../../errors/description.js';
import { toEntry } from '../../errors/entry.js';
import type { Exchange } from '../../platform/exchange.js';
import { hasBody, parsedBodyOf } from '../../platform/request-body.js';
import { isObject, isRecord } from '../../support/objects.js';
import { withoutStack } from '../../support/stack.js';

export function isForm(exchange: Exchange): boolean {
  return /^\s*(?:application\/x-www-form-urlencoded|multipart\/)/i.test(exchange.header('content-type') ?? '');
}

/** `curl -d '{"a":1}'` without a header: the form parser has made a key of the JSON. */
export function isJsonSentAsForm(exchange: Exchange): boolean {
  const { body } = exchange.request;
  return isRecord(body) && /^\s*(?:\[\s*)?\{/.test(Object.keys(body)[0] ?? '');
}

/** Throws a 415 where a body was sent and no parser has made an object of it. */
export function refuseUnparsedBody(exchange: Exchange, takesText: boolean): void {
  const body = parsedBodyOf(exchange.request);
  if (isObject(body) && !ArrayBuffer.isView(body)) return;
  const isParsed =
    body !== undefined && (takesText || (!isObject(body) && /json/i.test(exchange.header('content-type') ?? '')));
  if (!isParsed && hasBody(exchange.raw.req)) {
    const entry = toEntry(sentenceDraft(415, 'json_expected'));
    throw withoutStack(() => new ClientError({ status: 415, headers: { Accept: 'application/json' } }, entry));
  }
}

/** No body is an empty object. A text parser makes `''` of it. */
export function isAbsentBody(value: unknown, exchange: Exchange): boolean {
  return value === undefined || (value === '' && !Number(exchange.header('content-length')));
}
