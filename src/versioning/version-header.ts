import { clientErrorFrom, type ClientError } from '../errors/application.error.js';
import { sentenceDraft } from '../errors/description.js';
import { codePhrase } from '../i18n/phrase.js';
import type { AnyRequest, Exchange } from '../platform/exchange.js';
import { addLasting } from '../platform/lasting-headers.js';
import { slot } from '../platform/slot.js';
import { attempt } from '../support/callbacks.js';
import { asText } from '../support/objects.js';
import { percentEncode } from '../support/text.js';
import { NO_VERSION } from './route-versions.js';
import { nameReader, versionNumber } from './version-names.js';
import type { Deprecation, VersioningSettings } from './versioning.options.js';

const VERSION = slot<number>('version');
const ROUTED_BY = slot<number>('routed-by-version');

/** The requested version, on a version-aware route that has admitted the request. */
export function admittedVersion(exchange: Exchange): number | undefined {
  return VERSION.get(exchange);
}

/** The same, but also on another route, where a different version would have led the URL elsewhere. */
export function decidingVersion(exchange: Exchange): number | undefined {
  return VERSION.get(exchange) ?? ROUTED_BY.get(exchange);
}

/** Whether requests for a version are refused by now, under `enforceSunset`. */
function isRetired(version: number, { enforceSunset, deprecated }: VersioningSettings): boolean {
  const sunset = enforceSunset && deprecated?.[version]?.sunset;
  return !!sunset && new Date(sunset).getTime() <= Date.now();
}

/** Reads, checks and answers the version header. */
export class VersionHeader {
  private readonly key: string;
  private readonly named: (text: string) => number | undefined;
  /** So that the router and the guard get one answer from `resolve`. */
  private readonly resolved = new WeakMap<object, string>();

  constructor(private readonly options: VersioningSettings) {
    this.key = options.header.toLowerCase();
    this.named = nameReader(options.names);
  }

  /** `undefined` where the header is no version. */
  requested(request: AnyRequest): number | undefined {
    return this.read(this.textOf(request));
  }

  /** Admits a request to a version-aware route, or throws the reason why not. */
  admit(exchange: Exchange, since: number, until: number): void {
    const { latest = Infinity } = this.options;
    const version = this.announce(exchange);
    if (version === undefined) throw this.invalid();
    if (version > latest) throw this.refusal('unsupported_api_version', { latest });
    if (isRetired(version, this.options)) throw this.retired(version);
    if (version > until) {
      throw clientErrorFrom(sentenceDraft(410, 'route_ended', { method: exchange.method, path: exchange.path, until }));
    }
    if (version < since) {
      throw clientErrorFrom(
        sentenceDraft(404, 'route_starts_later', { method: exchange.method, path: exchange.path, since }),
      );
    }
    VERSION.set(exchange, version);
  }

  /** For a route that ignores the header, on a URL that another route has in some versions. */
  noteRouting(exchange: Exchange): void {
    addLasting(exchange, 'Vary', this.options.header);
    ROUTED_BY.set(exchange, this.requested(exchange.request) ?? NO_VERSION);
  }

  invalid(): ClientError {
    return this.refusal('invalid_api_version', { header: this.options.header, example: this.options.default });
  }

  retired(version: number): ClientError {
    return this.refusal('api_version_retired', { version }, 410);
  }

  /** Sets the response's version headers. */
  announce(exchange: Exchange): number | undefined {
    const { header, deprecated } = this.options;
    const text = this.textOf(exchange.request);
    const version = this.read(text);
    addLasting(exchange, 'Vary', header);
    if (version === undefined) return undefined;
    exchange.setHeader(header, this.named(text) === undefined ? version : text);
    if (deprecated?.[version]) deprecate(exchange, deprecated[version]);
    return version;
  }

  private read(text: string): number | undefined {
    return text === '' ? this.options.default : (versionNumber(text) ?? this.named(text));
  }

  /** The header, or else what `resolve` says. */
  private textOf(request: AnyRequest): string {
    const { resolve } = this.options;
    const sent = String(request.headers[this.key] ?? '');
    if (sent !== '' || !resolve) return sent;
    // Fastify's router has only Node's request, so that is what `resolve` always gets there.
    const raw = request.raw ?? request;
    if (!this.resolved.has(raw))
      this.resolved.set(raw, asText(attempt('versioning.resolve', () => resolve(raw))) ?? '');
    return this.resolved.get(raw)!;
  }

  private refusal(
    code: 'invalid_api_version' | 'unsupported_api_version' | 'api_version_retired',
    params: Record<string, unknown>,
    status = 400,
  ): ClientError {
    return clientErrorFrom({
      status,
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
  if (link) addLasting(exchange, 'Link', `<${link.replace(/[^!-;=?-~]+/g, percentEncode)}>; rel="deprecation"`);
}
