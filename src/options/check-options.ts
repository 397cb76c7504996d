import { statSync } from 'node:fs';
import { DEFAULT_FORMATS } from '../formats/media-types.js';
import { UNPERMITTED_PARAMS_MODES } from '../hints/unpermitted-params.decorator.js';
import { intlTag } from '../i18n/tags.js';
import { isObject, isRecord, orUndefined } from '../support/objects.js';
import {
  aBoolean,
  aFunction,
  anObject,
  aPositiveInteger,
  aStatus,
  aString,
  booleanOr,
  DESCRIPTION_MEMBERS,
  expecting,
  listOf,
  oneOf,
  refuse,
  shape,
  type Check,
} from './checks.js';
import type { Deprecation, ErrorsOptions } from './errors-options.js';

const aHeaderName = expecting(
  'a header name',
  (value) => typeof value === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(value),
);
const aFolder = expecting(
  'the path of a folder',
  (value) => typeof value === 'string' && !!statSync(value, { throwIfNoEntry: false })?.isDirectory(),
);
const aDate = expecting(
  'a date',
  (value) => (isObject(value) || typeof value === 'string') && !Number.isNaN(new Date(value as string).getTime()),
);
const aLocale = expecting(
  'a language tag such as de-CH',
  (value) => typeof value === 'string' && !!orUndefined(() => Intl.getCanonicalLocales(intlTag(value))),
);

function callableAs(method: string): Check {
  return expecting(
    `a function, or a class with a method ${method}()`,
    (value) => typeof value === 'function' || (isObject(value) && typeof value[method] === 'function'),
  );
}

const rescueResponse: Check = (value, name) =>
  (isRecord(value) ? shape(DESCRIPTION_MEMBERS, ['status']) : aStatus)(value, name);

const rescueResponseEntry: Check = (value, name) => {
  expecting(
    'a pair of an error class and its response',
    (pair) => Array.isArray(pair) && ['function', 'string'].includes(typeof pair[0]),
  )(value, name);
  rescueResponse((value as unknown[])[1], name);
};

const rescueResponses: Check = (value, name) => {
  if (Array.isArray(value)) return listOf(rescueResponseEntry)(value, name);
  expecting('a record or an array of pairs', (record) => isRecord(record) && !(Symbol.iterator in record))(value, name);
  for (const [className, response] of Object.entries(value as object)) rescueResponse(response, `${name}.${className}`);
};

const deprecations: Check = (value, name) => {
  anObject(value, name);
  for (const [version, deprecation] of Object.entries(value as Record<string, Deprecation>)) {
    if (!/^[1-9]\d*$/.test(version)) refuse(`${name}.${version}`, 'is not a version number.');
    shape({ since: aDate, sunset: aDate, link: aString }, ['since'])(deprecation, `${name}.${version}`);
    if (deprecation.sunset && new Date(deprecation.sunset) < new Date(deprecation.since)) {
      refuse(`${name}.${version}.sunset`, 'must not be earlier than "since".');
    }
  }
};

const MEMBERS: Record<keyof ErrorsOptions, Check> = {
  mappers: listOf(aFunction),
  rescueResponses,
  validation: booleanOr(
    shape({ status: aStatus, maxErrors: aPositiveInteger, maxDepth: aPositiveInteger, groups: listOf(aString) }),
  ),
  unpermittedParams: oneOf(UNPERMITTED_PARAMS_MODES),
  versioning: shape({
    header: aHeaderName,
    default: aPositiveInteger,
    latest: aPositiveInteger,
    deprecated: deprecations,
  }),
  exceptionsApp: callableAs('call'),
  publicPath: aFolder,
  defaultFormat: oneOf(DEFAULT_FORMATS),
  debug: expecting('true, false or a function', (value) => ['boolean', 'function'].includes(typeof value)),
  debugFormat: oneOf(['api', 'default']),
  i18n: shape({ locales: listOf(aLocale), defaultLocale: aLocale, path: aFolder, resolve: aFunction }),
  reporters: listOf(callableAs('report')),
  logClientErrors: aBoolean,
  requestId: booleanOr(shape({ header: aHeaderName })),
};

/** Stops the boot at the first wrong option, naming it. */
export function checkOptions(options: ErrorsOptions): void {
  shape(MEMBERS)(options, '');
  const { versioning = {}, i18n = {} } = options;
  if ((versioning.default ?? 1) > (versioning.latest ?? Infinity))
    refuse('versioning.default', 'must not be above "versioning.latest".');
  if (i18n.locales?.length === 0) refuse('i18n.locales', 'must not be empty.');
  if (i18n.locales && i18n.defaultLocale) oneOf(i18n.locales)(i18n.defaultLocale, 'i18n.defaultLocale');
}
