import type { OpenAPIObject } from '@nestjs/swagger';
import { DEFAULT_FORMATS, type DefaultFormat } from '../../formats/media-types.js';
import { statusCode } from '../../support/statuses.js';

export type Schema = NonNullable<NonNullable<OpenAPIObject['components']>['schemas']>[string];

export type ComponentNames = Record<DefaultFormat, string>;

const NAMES: ComponentNames = { json: 'ErrorEnvelope', jsonapi: 'JsonApiErrors', problem: 'ProblemDetails' };

const text: Schema = { type: 'string' };
const integer: Schema = { type: 'integer' };
const pointer: Schema = { type: 'string', description: 'A dotted path, or `base` where no field is at fault.' };
const location: Schema = { type: 'string', enum: ['query', 'path', 'header'], description: 'Absent for the body.' };
const detail: Schema = { type: 'string', description: 'For people.' };
const link: Schema = { type: 'string', description: 'The URL of a page about the code.' };
const entryMeta: Schema = { type: 'object', additionalProperties: true };
const source: Schema = { type: 'object', properties: { pointer: text, parameter: text, header: text } };
const links: Schema = { type: 'object', properties: { type: link } };

const meta: Schema = {
  type: 'object',
  properties: {
    hints: { type: 'array', items: text, description: 'About parameters that were ignored.' },
    truncated: { type: 'boolean', description: 'There were more errors than these.' },
    requestId: text,
  },
};

/**
 * The error body of one format. With its codes it is written out whole: TypeScript's generators turn an `allOf` of two
 * envelopes into an intersection of two arrays, whose `map` forgets the enum.
 */
export function errorSchema(format: DefaultFormat, known?: { status: number; codes: string[] }): Schema {
  const code = codeOf(known?.codes);
  if (format === 'json')
    return object(
      { errors: listOf({ status: integer, pointer, code, detail }, { location, link, meta: entryMeta }) },
      { meta },
    );
  if (format === 'jsonapi')
    return object(
      { errors: listOf({ status: text, code, title: text, detail }, { source, links, meta: entryMeta }) },
      { meta },
    );
  // Where no entry speaks for the whole problem, its code is that of the status.
  const overall = codeOf(known && [...new Set([...known.codes, statusCode(known.status)])].sort());
  const errors = listOf({ pointer: text, code, detail }, { type: link, location, meta: entryMeta });
  return object({ type: text, title: text, status: integer, detail, code: overall, errors }, { meta });
}

/** Where the app has a schema of the same name, this package's gives way: `RescueProblemDetails`. */
export function componentNames(taken: string[]): ComponentNames {
  const free = (name: string): string => (taken.includes(name) ? free(`Rescue${name}`) : name);
  return Object.fromEntries(DEFAULT_FORMATS.map((format) => [format, free(NAMES[format])])) as ComponentNames;
}

export function errorComponents(names: ComponentNames, formats: readonly DefaultFormat[]): Record<string, Schema> {
  return Object.fromEntries(formats.map((format) => [names[format], errorSchema(format)]));
}

function codeOf(codes: string[] | undefined): Schema {
  return {
    type: 'string',
    description: 'For machines. It never depends on the language.',
    ...(codes && { enum: codes }),
  };
}

function object(required: Record<string, Schema>, optional: Record<string, Schema>): Schema {
  return { type: 'object', required: Object.keys(required), properties: { ...required, ...optional } };
}

function listOf(required: Record<string, Schema>, optional: Record<string, Schema>): Schema {
  return { type: 'array', minItems: 1, items: object(required, optional) };
}
