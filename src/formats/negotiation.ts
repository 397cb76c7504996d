import Negotiator from 'negotiator';
import { clientErrorFrom } from '../errors/application.error.js';
import { sentenceDraft } from '../errors/description.js';
import type { Exchange } from '../platform/exchange.js';
import { boundedCache } from '../support/bounded-cache.js';
import { FORMATS, MEDIA_TYPES, mediaTypeOf, type ErrorFormat } from './media-types.js';

const ALIASES = new Map([
  ['text/xml', MEDIA_TYPES.xml],
  ['application/xhtml+xml', MEDIA_TYPES.html],
]);

const EXTENSIONS: Record<string, ErrorFormat> = { json: 'json', xml: 'xml', html: 'html', txt: 'text' };

/** The types of an `Accept` header, best first. */
const namedTypes = boundedCache((accept) =>
  negotiator(accept)
    .mediaTypes()
    .map((type) => type.toLowerCase()),
);

/** A type named in `Accept` decides, then the path's extension. An error is sent whatever the client accepts. */
export function errorFormat(exchange: Exchange, fallback: ErrorFormat): ErrorFormat {
  return namedFormat(exchange, FORMATS) ?? extensionFormat(exchange) ?? fallback;
}

/** The format of a `@RespondTo` route's response. Throws a 406 where the client accepts none of them. */
export function responseFormat(exchange: Exchange, offered: readonly string[]): string {
  const named = namedFormat(exchange, offered);
  if (named) return named;

  const acceptable = acceptableFormats(exchange.header('accept') || '*/*', offered);
  const byExtension = extensionFormat(exchange);
  const format = acceptable.find((candidate) => candidate === byExtension) ?? acceptable.at(0);
  if (format) return format;

  const formats = offered.map((name) => (name === mediaTypeOf(name) ? name : `${name} (${mediaTypeOf(name)})`));
  throw clientErrorFrom(sentenceDraft(406, 'formats_available', { formats }));
}

function acceptableFormats(accept: string, offered: readonly string[]): readonly string[] {
  if (accept === '*/*') return offered;
  const types = negotiator(accept).mediaTypes(offered.map(mediaTypeOf));
  return types.flatMap((type) => offered.find((format) => mediaTypeOf(format) === type) ?? []);
}

function namedFormat<Format extends string>(exchange: Exchange, offered: readonly Format[]): Format | undefined {
  const accept = exchange.header('accept');
  if (!accept || accept === '*/*') return undefined;
  for (const type of namedTypes(accept)) {
    const alias = ALIASES.get(type);
    const format = offered.find((candidate) => mediaTypeOf(candidate) === type || mediaTypeOf(candidate) === alias);
    if (format) return format;
  }
  return undefined;
}

function extensionFormat({ path }: Exchange): ErrorFormat | undefined {
  const extension = /\.(json|xml|html|txt)$/i.exec(path)?.[1];
  return extension === undefined ? undefined : EXTENSIONS[extension.toLowerCase()];
}

function negotiator(accept: string): Negotiator {
  return new Negotiator({ headers: { accept } });
}
