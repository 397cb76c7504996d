import { types } from 'node:util';
import {
  aBoolean,
  aDate,
  aHeaderName,
  anObject,
  aPositiveInteger,
  aString,
  expecting,
  refuse,
  shape,
  type Check,
} from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { PlatformRequest } from '../platform/exchange.js';
import { versionNumber } from './version-names.js';

export interface Deprecation {
  since: Date | string;
  sunset?: Date | string;
  /** The URL of a page about the deprecation. */
  link?: string;
}

export interface VersioningOptions {
  /** Default `Api-Version`. */
  header?: string;
  /** The version of a request without the header. Default 1. */
  default?: number;
  /** Versions above it are refused. */
  latest?: number;
  deprecated?: Readonly<Record<number, Deprecation>>;
  /** Answers 410 for a deprecated version from its `sunset` on. Default false. */
  enforceSunset?: boolean;
  /** Names for versions, such as `{ '2026-06-20': 2 }`. A date that is no name means the last named date before it. */
  names?: Readonly<Record<string, number>>;
  /** The version, or its name, for a request without the header. It is asked before routing, and cannot be async. */
  resolve?: (request: PlatformRequest) => string | number | null | undefined;
}

export interface ApiVersionOptions {
  versioning?: VersioningOptions;
}

export type VersioningSettings = VersioningOptions & { header: string; default: number };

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

const names: Check = (value, name) => {
  anObject(value, name);
  for (const [text, version] of Object.entries(value as object)) {
    if (!/^[\w.+-]+$/.test(text)) refuse(`${name}.${text}`, 'must be a name of letters, digits and . _ + -');
    if (versionNumber(text) !== undefined) refuse(`${name}.${text}`, 'is a version number, so it cannot be a name.');
    aPositiveInteger(version, `${name}.${text}`);
  }
};

const resolve = expecting(
  'a function that is not async',
  (value) => typeof value === 'function' && !types.isAsyncFunction(value),
);

const versioning: Check = (value, name) => {
  shape({
    header: aHeaderName,
    default: aPositiveInteger,
    latest: aPositiveInteger,
    deprecated: deprecations,
    enforceSunset: aBoolean,
    names,
    resolve,
  })(value, name);
  const { default: first = 1, latest = Infinity, names: named = {} } = value as VersioningOptions;
  if (first > latest) refuse('versioning.default', 'must not be above "versioning.latest".');
  for (const [text, version] of Object.entries(named))
    if (version > latest) refuse(`versioning.names.${text}`, 'must not be above "versioning.latest".');
};

export const VERSIONING_OPTIONS: OptionGroup<ApiVersionOptions, VersioningSettings> = {
  checks: { versioning },
  toSettings: ({ versioning = {} }) => ({
    ...versioning,
    header: versioning.header ?? 'Api-Version',
    default: versioning.default ?? 1,
  }),
};
