import { StreamableFile } from '@nestjs/common';
import { allowsBody } from '../errors/statuses.js';
import { ENGLISH } from '../i18n/language.js';
import type { Languages } from '../i18n/languages.js';
import type { Phrase } from '../i18n/phrase.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import { logger } from '../support/logger.js';
import { isNil, isObject, isRecord, type Dictionary } from '../support/objects.js';
import { cut, oneLine, unicodeEscape } from '../support/text.js';
import type { Findings } from '../validation/findings.js';
import { MAX_HINTS, refusalOf } from './strays.js';

export const HINTS_HEADER = 'Api-Hints';
const MAX_HEADER_LENGTH = 2000;
// Even where each character takes six.
const ALWAYS_FITS = 330;

/** Does with a request's stray keys what its mode says. */
export function settleStrays(findings: Findings, exchange: Exchange, settings: Settings): void {
  const strays = findings.strays.all;
  if (strays.length === 0) return;
  const mode = exchange.route?.options.unpermittedParams ?? settings.unpermittedParams;

  const refused = mode === 'raise' ? strays : strays.filter((stray) => stray.isRefused);
  if (refused.length > 0) throw findings.toError(refused.map(refusalOf));
  const hints = strays
    .filter(({ path }) => path.length > 0)
    .slice(0, MAX_HINTS)
    .map(({ hint }) => hint);
  if (hints.length === 0) return;
  if (mode === 'hint') addHints(exchange, hints, settings.languages);
  if (mode === 'log')
    logger.warn(oneLine(`${exchange.method} ${exchange.path}: ${hints.map((hint) => ENGLISH.say(hint)).join(' ')}`));
}

/** The hints go into the header at once, as the handler may answer by any means. A body that can carry them takes over. */
export function addHints(exchange: Exchange, hints: Phrase[], languages: Languages): void {
  exchange.hints = [...(exchange.hints ?? []), ...hints].slice(0, MAX_HINTS);
  if (exchange.hasResponded) return;
  const language = languages.negotiate(exchange);
  exchange.setHeader(HINTS_HEADER, toHeader(exchange.hints.map((hint) => language.say(hint))));
}

/** A copy of the body with `meta.hints`, where it is a JSON object. The handler's own value is never changed. */
export function withHints(exchange: Exchange, body: unknown, languages: Languages): unknown {
  if (!exchange.hints || !carriesJson(exchange)) return body;
  const plain = serializable(body);
  const meta = isNil(plain?.meta) ? {} : serializable(plain.meta);
  const earlier = meta?.hints ?? [];
  if (!plain || !meta || !Array.isArray(earlier)) return body;

  const language = languages.negotiate(exchange);
  exchange.removeHeader(HINTS_HEADER);
  return {
    ...plain,
    meta: { ...meta, hints: [...(earlier as unknown[]), ...exchange.hints.map((hint) => language.say(hint))] },
  };
}

function carriesJson(exchange: Exchange): boolean {
  const isJson = /json/i.test(exchange.getHeader('Content-Type') ?? 'json');
  return isJson && allowsBody(exchange.status) && exchange.method !== 'HEAD' && !exchange.hasResponseSchema;
}

/** The members that `JSON.stringify` would write, where it would write an object. */
function serializable(value: unknown): Dictionary | undefined {
  if (
    !isObject(value) ||
    value instanceof StreamableFile ||
    ArrayBuffer.isView(value) ||
    ('pipe' in value && typeof value.pipe === 'function') ||
    Symbol.asyncIterator in value
  )
    return undefined;
  const json: unknown =
    typeof value.toJSON === 'function' ? (value as { toJSON(key: string): unknown }).toJSON('') : value;
  if (!isRecord(json) || Object.prototype.toString.call(json) !== '[object Object]') return undefined;
  // A `toJSON` that came along in its own result would run a second time.
  return Object.fromEntries(Object.entries(json).filter(([, member]) => typeof member !== 'function'));
}

function toHeader(hints: string[]): string {
  const encode = (list: string[]) => JSON.stringify(list).replace(/[^\x20-\x7e]/g, unicodeEscape);
  for (let count = hints.length; count > 0; count--) {
    const header = encode(hints.slice(0, count));
    if (header.length <= MAX_HEADER_LENGTH) return header;
  }
  return encode([cut(hints[0], ALWAYS_FITS)]);
}
