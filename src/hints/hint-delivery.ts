import { StreamableFile } from '@nestjs/common';
import type { Language } from '../i18n/language.js';
import type { Phrase } from '../i18n/phrase.js';
import type { Localization } from '../formats/localization.js';
import type { Exchange } from '../platform/exchange.js';
import { slot } from '../platform/slot.js';
import { isNil, isObject, isRecord, type Dictionary } from '../support/objects.js';
import { allowsBody } from '../support/statuses.js';
import { cut, unicodeEscape } from '../support/text.js';
import { MAX_HINTS } from './strays.js';
import { declaredMode, type UnpermittedParamsMode } from './unpermitted-params.decorator.js';
import type { Caller } from './unpermitted-params.interceptor.js';

const HINTS = slot<Phrase[]>('hints');

const HINTS_HEADER = 'Api-Hints';
const MAX_HEADER_LENGTH = 2000;
// Even where each character takes six.
const ALWAYS_FITS = 330;

export interface HintSettings {
  unpermittedParams: UnpermittedParamsMode;
  localization: Localization;
}

/** A request as the sender of stray keys. */
export class HttpCaller implements Caller {
  constructor(
    private readonly exchange: Exchange,
    private readonly settings: HintSettings,
  ) {}

  get name(): string {
    return `${this.exchange.method} ${this.exchange.path}`;
  }

  get mode(): UnpermittedParamsMode {
    return declaredMode(this.exchange) ?? this.settings.unpermittedParams;
  }

  addHints(hints: Phrase[]): void {
    addHints(this.exchange, hints, this.settings.localization);
  }
}

/** The hints go into the header at once, as the handler may answer by any means. A body that can carry them takes over. */
function addHints(exchange: Exchange, hints: Phrase[], localization: Localization): void {
  const all = [...(HINTS.get(exchange) ?? []), ...hints].slice(0, MAX_HINTS);
  HINTS.set(exchange, all);
  if (exchange.hasResponded) return;
  const language = localization.negotiate(exchange);
  exchange.setHeader(HINTS_HEADER, toHeader(all.map((hint) => language.say(hint))));
}

/** A copy of the body with `meta.hints`, where it is a JSON object. The handler's own value is never changed. */
export function withHints(exchange: Exchange, body: unknown, localization: Localization): unknown {
  const hints = HINTS.get(exchange);
  if (!hints || !carriesJson(exchange)) return body;
  const plain = serializable(body);
  const meta = isNil(plain?.meta) ? {} : serializable(plain.meta);
  const earlier = meta?.hints ?? [];
  if (!plain || !meta || !Array.isArray(earlier)) return body;

  const language = localization.negotiate(exchange);
  exchange.removeHeader(HINTS_HEADER);
  return {
    ...plain,
    meta: { ...meta, hints: [...(earlier as unknown[]), ...hints.map((hint) => language.say(hint))] },
  };
}

/** For an error's `meta.hints`. */
export function hintsIn(language: Language, exchange: Exchange): string[] | undefined {
  return HINTS.get(exchange)?.map((hint) => language.say(hint));
}

/** Removes the header from an error's response in JSON or XML, which has the hints in `meta`. */
export function dropCarriedHints(exchange: Exchange): void {
  if (HINTS.get(exchange) && /json|xml/.test(exchange.getHeader('Content-Type') ?? ''))
    exchange.removeHeader(HINTS_HEADER);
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
