import { clientErrorFrom, type ClientError } from '../errors/application.error.js';
import { sentenceDraft } from '../errors/description.js';
import { codePhrase } from '../i18n/phrase.js';
import type { AnyRequest, Exchange } from '../platform/exchange.js';
import { slot } from '../platform/slot.js';
import { percentEncode } from '../support/text.js';
import type { Deprecation, VersioningSettings } from './versioning.options.js';

const VERSION = slot<number>('version');

/** The requested version, on a version-aware route that has admitted the request. */
export function admittedVersion(exchange: Exchange): number | undefined {
  return VERSION.get(exchange);
}

/** Reads, checks and answers the version header. */
export class VersionHeader {
  private readonly key: string;

  constructor(private readonly options: VersioningSettings) {
    this.key = options.header.toLowerCase();
  }

  /** `undefined` where the header is no version. */
  requested({ headers }: AnyRequest): number | undefined {
    const text = headers[this.key];
    if (text === undefined || text === '') return this.options.default;
    const digits = /^v?([1-9]\d{0,14})(?:\.0)?$/i.exec(String(text))?.[1];
    return digits === undefined ? undefined : Number(digits);
  }

  /** Admits a request to a version-aware route, or throws the reason why not. */
  admit(exchange: Exchange, since: number): void {
    const { latest = Infinity } = this.options;
    const version = this.announce(exchange);
    if (version === undefined) throw this.invalid();
    if (version > latest) throw this.refusal('unsupported_api_version', { latest });
    if (version < since) {
      throw clientErrorFrom(
        sentenceDraft(404, 'route_starts_later', { method: exchange.method, path: exchange.path, since }),
      );
    }
    VERSION.set(exchange, version);
  }

  invalid(): ClientError {
    return this.refusal('invalid_api_version', { header: this.options.header, example: this.options.default });
  }

  /** Sets the response's version headers. */
  announce(exchange: Exchange): number | undefined {
    const { header, deprecated } = this.options;
    const version = this.requested(exchange.request);
    exchange.vary(header);
    if (version === undefined) return undefined;
    exchange.setHeader(header, version);
    if (deprecated?.[version]) deprecate(exchange, deprecated[version]);
    return version;
  }

  private refusal(
    code: 'invalid_api_version' | 'unsupported_api_version',
    params: Record<string, unknown>,
  ): ClientError {
    return clientErrorFrom({
      status: 400,
      path: [this.options.header],
      location: 'header',
      code,
      phrase: codePhrase(code, params),
    });
  }
}

/** RFC 9745 and RFC 8594. */
function deprecate(exchange: Exchange, { since, sunset, link }: Deprecation): void {
  exchange.setHeader('Deprecation', `@${Math.floor(new Date(since).getTime() / 1000)}`);
  if (sunset) exchange.setHeader('Sunset', new Date(sunset).toUTCString());
  if (link) {
    const own = `<${link.replace(/[<> ]/g, percentEncode)}>; rel="deprecation"`;
    exchange.setHeader('Link', [exchange.getHeader('Link'), own].filter(Boolean).join(', '));
  }
}
