import { isUtf8 } from 'node:buffer';
import { ClientError, clientErrorFrom } from '../../errors/application.error.js';
import { sentenceDraft } from '../../errors/description.js';
import { toEntry, type Path } from '../../errors/entry.js';
import { codePhrase } from '../../i18n/phrase.js';
import { hasInvalidEncoding } from '../../platform/body-encoding.js';
import type { Exchange } from '../../platform/exchange.js';
import { hasBody, parsedBodyOf } from '../../platform/request-body.js';
import { asSent } from '../../platform/sent-input.js';
import { isObject, isRecord, type Dictionary } from '../../support/objects.js';
import { withoutStack } from '../../support/stack.js';
import { firstName } from './brackets.js';

// What no spelling explains. It is refused after the guards.

/** `curl -d '{"a":1}'` without a header: the form parser has made a key of the JSON. */
export function isJsonSentAsForm({ request }: Exchange): boolean {
  const body: unknown = asSent(request).body;
  return isRecord(body) && /^\s*(?:\[\s*)?[{"]/.test(Object.keys(body)[0] ?? '');
}

/** Throws a 415 where no parser has made an object of a body, and a 400 where one has had to guess at its bytes. */
export function refuseUnreadableBody(exchange: Exchange, takesText: boolean): void {
  if (hasInvalidEncoding(exchange)) throw invalidEncoding([]);
  const body = parsedBodyOf(exchange.request);
  if (isObject(body) && !ArrayBuffer.isView(body)) return;
  const isParsed =
    body !== undefined && (takesText || (!isObject(body) && /json/i.test(exchange.header('content-type') ?? '')));
  if (!isParsed && hasBody(exchange.raw.req)) {
    const entry = toEntry(sentenceDraft(415, 'json_expected'));
    throw withoutStack(() => new ClientError({ status: 415, headers: { Accept: 'application/json' } }, entry));
  }
}

const NOT_ASCII = /%[89a-f][\da-f]/i;

/** The platforms would make U+FFFD of such bytes, or leave their escapes in the text. */
export function refuseInvalidQuery({ url, request }: Exchange, declares: (name: string, query: Dictionary) => boolean) {
  if (!url.includes('%') || !url.includes('?')) return;
  // Express may parse it again for each look.
  let query: Dictionary | undefined;
  const isDeclared = (name: string) => declares(name, (query ??= request.query as Dictionary));
  for (const pair of url.slice(url.indexOf('?') + 1).split('&')) {
    if (!NOT_ASCII.test(pair) || isUtf8(bytesOf(pair))) continue;
    const key = bytesOf(pair.split('=', 1)[0].replaceAll('+', ' ')).toString();
    const name = [key, firstName(key)].find(isDeclared);
    if (name !== undefined) throw invalidEncoding([name], 'query');
  }
}

function invalidEncoding(path: Path, location?: 'query'): ClientError {
  const code = 'invalid_encoding';
  return clientErrorFrom({ status: 400, path, location, code, phrase: codePhrase(code) });
}

function bytesOf(text: string): Buffer {
  const unescaped = text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(unescaped, 'latin1');
}

/** No body is an empty object. A text parser makes `''` of it. */
export function isAbsentBody(value: unknown, exchange: Exchange): boolean {
  return value === undefined || (value === '' && !Number(exchange.header('content-length')));
}
