import { boundedCache } from '../support/bounded-cache.js';

export const MEDIA_TYPES = {
  json: 'application/json',
  jsonapi: 'application/vnd.api+json',
  problem: 'application/problem+json',
  xml: 'application/xml',
  text: 'text/plain',
  html: 'text/html',
} as const;

export type ErrorFormat = keyof typeof MEDIA_TYPES;

export const DEFAULT_FORMATS = ['json', 'jsonapi', 'problem'] as const;

export type DefaultFormat = (typeof DEFAULT_FORMATS)[number];

export const FORMATS = Object.keys(MEDIA_TYPES) as ErrorFormat[];

const NAMED_TYPES = new Map<string, string>(Object.entries(MEDIA_TYPES));

/** The media type of a format's name. A media type stands for itself. */
export function mediaTypeOf(format: string): string {
  return NAMED_TYPES.get(format) ?? format.toLowerCase();
}

export const contentTypeOf = boundedCache((format) =>
  format === 'jsonapi' ? MEDIA_TYPES.jsonapi : `${mediaTypeOf(format)}; charset=utf-8`,
);
