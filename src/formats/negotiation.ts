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
 * An error is sent whatever the client accepts.
 */
export function errorFormat(exchange: Exchange, fallback: ErrorFormat): ErrorFormat {
  const named = namedFormat(exchange.header('accept') ?? '');
  const served = EXTENSIONS.get(strippedExtension(exchange));
  // `.json` stands for each of the JSON formats, so among those the client may still choose.
  const isRefinement = served === 'json' && (named.format === 'jsonapi' || named.format === 'problem');
  return (isRefinement ? undefined : served) ?? named.format ?? extensionFormat(exchange) ?? fallback;
}

const namedFormat = boundedCache((accept) => ({
  format: acceptable(FORMATS, mediaRanges(accept)).find(({ coverage }) => coverage === NAMED)?.format,
}));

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
  return best;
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
