import { clientErrorFrom } from '../errors/application.error.js';
import { sentenceDraft } from '../errors/description.js';
import type { Exchange } from '../platform/exchange.js';
import { boundedCache } from '../support/bounded-cache.js';
import { mediaRanges, type MediaRange } from './accept.js';
import { strippedExtension } from './extensions/stripped-url.js';
import { FORMATS, MEDIA_TYPES, mediaTypeOf, type ErrorFormat } from './media-types.js';

const ALIASES = new Map([
  ['text/xml', MEDIA_TYPES.xml],
  ['application/xhtml+xml', MEDIA_TYPES.html],
]);

const EXTENSIONS = new Map<string | undefined, ErrorFormat>([
  ['json', 'json'],
  ['xml', 'xml'],
  ['html', 'html'],
  ['txt', 'text'],
]);

/** For a client that has refused the default format. */
const SUBSTITUTES: Exclude<ErrorFormat, 'html'>[] = ['json', 'problem', 'jsonapi', 'xml', 'text'];

/** How a range covers a media type. The more exact range sets the type's quality. */
const [NAMED, BY_MAIN_TYPE, BY_ANY, NOT_COVERED] = [0, 1, 2, 3];

interface Match<Format> {
  format: Format;
  coverage: number;
  quality: number;
  position: number;
}

/**
 * An extension that the route serves decides, then a type named in `Accept`, then any other extension of the path.
 * An error is sent whatever the client accepts, but in a format that it has not refused if there is one.
 */
export function errorFormat(exchange: Exchange, fallback: ErrorFormat): ErrorFormat {
  const accept = exchange.header('accept') ?? '';
  const { named, refused } = preferencesIn(accept);
  const served = EXTENSIONS.get(strippedExtension(exchange));
  // `.json` stands for each of the JSON formats, so among those the client may still choose.
  const isRefinement = served === 'json' && (named === 'jsonapi' || named === 'problem');
  const asked = (isRefinement ? undefined : served) ?? named;
  if (asked) return asked;
  const byExtension = extensionFormat(exchange);
  return byExtension && !refused.includes(byExtension) ? byExtension : unlessRefused(fallback, accept);
}

/** The format itself, or another where `Accept` gives it `q=0`. */
export function unlessRefused<Format extends ErrorFormat>(
  format: Format,
  accept = '',
): Format | Exclude<ErrorFormat, 'html'> {
  const { refused, substitute } = preferencesIn(accept);
  return refused.includes(format) ? (substitute ?? format) : format;
}

const preferencesIn = boundedCache((accept) => {
  const ranges = mediaRanges(accept);
  const refused = FORMATS.filter((format) => {
    const { coverage, quality } = matchOf(format, ranges);
    return coverage !== NOT_COVERED && quality <= 0;
  });
  return {
    named: acceptable(FORMATS, ranges).find(({ coverage }) => coverage === NAMED)?.format,
    refused,
    substitute: acceptable(SUBSTITUTES, ranges).at(0)?.format ?? SUBSTITUTES.find((one) => !refused.includes(one)),
  };
});

/** The format of a `@RespondTo` route's response. Throws a 406 where the client accepts none of them. */
export function responseFormat(exchange: Exchange, offered: readonly string[]): string {
  const ranges = rangesOf(exchange);
  const byExtension = extensionFormat(exchange);
  if (!ranges) return offered.find((format) => format === byExtension) ?? offered[0];

  const offersJsonApi = offered.some((format) => mediaTypeOf(format) === MEDIA_TYPES.jsonapi);
  const matches = acceptable(offered, offersJsonApi ? withoutModifiedJsonApi(ranges) : ranges);
  if (matches.length === 0) {
    const formats = offered.map((name) => (name === mediaTypeOf(name) ? name : `${name} (${mediaTypeOf(name)})`));
    throw clientErrorFrom(sentenceDraft(406, 'formats_available', { formats }));
  }
  const [best] = matches;
  return best.coverage === NAMED ? best.format : (matches.find(({ format }) => format === byExtension) ?? best).format;
}

/** `undefined` where the client takes anything. */
function rangesOf(exchange: Exchange): MediaRange[] | undefined {
  const accept = exchange.header('accept');
  return !accept || accept === '*/*' ? undefined : mediaRanges(accept);
}

/** Best first: by quality, then a named type before a wildcard, then in the client's order, then in ours. */
function acceptable<Format extends string>(formats: readonly Format[], ranges: MediaRange[]): Match<Format>[] {
  return formats
    .map((format) => matchOf(format, ranges))
    .filter(({ quality }) => quality > 0)
    .sort((a, b) => b.quality - a.quality || a.coverage - b.coverage || a.position - b.position);
}

function matchOf<Format extends string>(format: Format, ranges: MediaRange[]): Match<Format> {
  const mediaType = mediaTypeOf(format);
  let best = { format, coverage: NOT_COVERED, quality: 0, position: 0 };
  ranges.forEach(({ type, quality }, position) => {
    const coverage = coverageOf(mediaType, type);
    const isBetter = coverage < best.coverage || (coverage === best.coverage && quality > best.quality);
    if (coverage !== NOT_COVERED && isBetter) best = { format, coverage, quality, position };
  });
  return isRefusedByName(mediaType, ranges) ? { ...best, quality: 0 } : best;
}

/** A `q=0` for the very type that would be sent outranks an alias, and a range with parameters that it would not have. */
function isRefusedByName(mediaType: string, ranges: MediaRange[]): boolean {
  const fitting = ranges.filter(
    ({ type, parameters }) =>
      type === mediaType && parameters.every(([name, value]) => name === 'charset' && value.toLowerCase() === 'utf-8'),
  );
  const withCharset = fitting.filter(({ parameters }) => parameters.length > 0);
  return (withCharset.length > 0 ? withCharset : fitting).some(({ quality }) => quality === 0);
}

function coverageOf(mediaType: string, range: string): number {
  if (range === mediaType || ALIASES.get(range) === mediaType) return NAMED;
  if (range === '*/*') return BY_ANY;
  return range.endsWith('/*') && mediaType.startsWith(range.slice(0, -1)) ? BY_MAIN_TYPE : NOT_COVERED;
}

/**
 * JSON:API 1.1 has a server ignore its type where that has a parameter other than `profile` and `ext`, or an extension
 * that the server lacks, which here is any. If none of its instances is left, the answer is 406 whatever else is listed.
 */
function withoutModifiedJsonApi(ranges: MediaRange[]): MediaRange[] {
  const isJsonApi = ({ type }: MediaRange) => type === MEDIA_TYPES.jsonapi;
  const isPlain = ({ parameters }: MediaRange) =>
    parameters.every(([name, value]) => name === 'profile' || (name === 'ext' && value.trim() === ''));
  const usable = ranges.filter((range) => !isJsonApi(range) || isPlain(range));
  if (usable.length < ranges.length && !usable.some(isJsonApi))
    throw clientErrorFrom(sentenceDraft(406, 'json_api_parameters'));
  return usable;
}

function extensionFormat({ path }: Exchange): ErrorFormat | undefined {
  return EXTENSIONS.get(/\.(json|xml|html|txt)$/i.exec(path)?.[1].toLowerCase());
}
