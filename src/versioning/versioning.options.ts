import {
  aDate,
  aHeaderName,
  anObject,
  aPositiveInteger,
  aString,
  refuse,
  shape,
  type Check,
} from '../options/checks.js';
import type { OptionGroup } from '../options/option-group.js';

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

const versioning: Check = (value, name) => {
  shape({ header: aHeaderName, default: aPositiveInteger, latest: aPositiveInteger, deprecated: deprecations })(
    value,
    name,
  );
  const { default: first = 1, latest = Infinity } = value as VersioningOptions;
  if (first > latest) refuse('versioning.default', 'must not be above "versioning.latest".');
};

export const VERSIONING_OPTIONS: OptionGroup<ApiVersionOptions, VersioningSettings> = {
  checks: { versioning },
  toSettings: ({ versioning = {} }) => ({
    ...versioning,
    header: versioning.header ?? 'Api-Version',
    default: versioning.default ?? 1,
  }),
};
