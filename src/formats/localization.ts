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

  /** @param accepted The `Accept-Language` header, or its like on another transport. */
  choose(request: PlatformRequest, accepted: string | undefined): Language {
    const { languages, resolve } = this;
    if (!languages.isNegotiated) return languages.default;
    const resolved = resolve && request !== undefined && attempt('i18n.resolve', () => resolve(request));
    return (typeof resolved === 'string' ? languages.find(resolved) : undefined) ?? languages.accepted(accepted ?? '');
  }

  /** Also says so in the response's headers. */
  negotiate(exchange: Exchange): Language {
    if (!this.languages.isNegotiated) return this.languages.default;
    const language = this.choose(exchange.request, exchange.header('accept-language'));
    exchange.setHeader('Content-Language', language.locale);
    exchange.vary('Accept-Language');
    return language;
  }
}
