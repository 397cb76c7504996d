import type { Language } from '../i18n/language.js';
import type { Languages } from '../i18n/languages.js';
import type { Exchange, PlatformRequest } from '../platform/exchange.js';
import { attempt } from '../support/callbacks.js';

/** Chooses the language of each response, among those of one app. */
export class Localization {
  constructor(
    readonly languages: Languages,
    private readonly resolve?: (request: PlatformRequest) => unknown,
  ) {}

  /** Also says so in the response's headers. */
  negotiate(exchange: Exchange): Language {
    const { languages, resolve } = this;
    if (!languages.isNegotiated) return languages.default;
    const resolved = resolve && attempt('i18n.resolve', () => resolve(exchange.request));
    const language =
      (typeof resolved === 'string' ? languages.find(resolved) : undefined) ??
      languages.accepted(exchange.header('accept-language') ?? '');
    exchange.setHeader('Content-Language', language.locale);
    exchange.vary('Accept-Language');
    return language;
  }
}
