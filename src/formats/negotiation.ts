import Negotiator from 'negotiator';
import { clientErrorFrom } from '../errors/application.error.js';
import { sentenceDraft } from '../errors/description.js';
import type { Exchange } from '../platform/exchange.js';
import { FORMATS, MEDIA_TYPES, mediaTypeOf, type ErrorFormat } from './media-types.js';

const ALIASES = new Map([
  ['text/xml', MEDIA_TYPES.xml],
  ['application/xhtml+xml', MEDIA_TYPES.html],
]);

const EXTENSIONS: Record<string, ErrorFormat> = { json: 'json', xml: 'xml', html: 'html', txt: 'text' };

/** A type named in `Accept` decides, then the path's extension. An error is sent whatever the client accepts. */
export function errorFormat(exchange: Exchange, fallback: ErrorFormat): ErrorFormat {
  return namedFormat(exchange, FORMATS) ?? extensionFormat(exchange) ?? fallback;
}

/** The format of a `@RespondTo` route's response. Throws a 406 where the client accepts none of them. */
export function responseFormat(exchange: Exchange, offered: readonly string[]): string {
  const named = namedFormat(exchange, offered);
  if (named) return named;

  const acceptableTypes = negotiator(exchange.header('accept') || '*/*').mediaTypes(offered.map(mediaTypeOf));
  const acceptable = acceptableTypes.flatMap((type) => offered.find((format) => mediaTypeOf(format) === type) ?? []);
  const byExtension = extensionFormat(exchange);
  const format = acceptable.find((candidate) => candidate === byExtension) ?? acceptable.at(0);
  if (format) return format;

  const formats = offered.map((name) => (name === mediaTypeOf(name) ? name : `${name} (${mediaTypeOf(name)})`));
  throw clientErrorFrom(sentenceDraft(406, 'formats_available', { formats }));
}

function namedFormat<Format extends string>(exchange: Exchange, offered: readonly Format[]): Format | undefined {
  const accept = exchange.header('accept');
  if (!accept || accept === '*/*') return undefined;
  for (const named of negotiator(accept).mediaTypes()) {
    const type = named.toLowerCase();
    const format = offered.find((candidate) => [type, ALIASES.get(type)].includes(mediaTypeOf(candidate)));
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
