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

/** The media type of a format's name. A media type stands for itself. */
export function mediaTypeOf(format: string): string {
  return Object.hasOwn(MEDIA_TYPES, format) ? MEDIA_TYPES[format as ErrorFormat] : format.toLowerCase();
}

export function contentTypeOf(format: string): string {
  return format === 'jsonapi' ? MEDIA_TYPES.jsonapi : `${mediaTypeOf(format)}; charset=utf-8`;
}
