import type { OpenAPIObject } from '@nestjs/swagger';
import { DEFAULT_FORMATS, type DefaultFormat } from '../formats/media-types.js';

export type Schema = NonNullable<NonNullable<OpenAPIObject['components']>['schemas']>[string];

const text: Schema = { type: 'string' };
const location: Schema = { type: 'string', enum: ['query', 'path', 'header'], description: 'Absent for the body.' };
const code: Schema = { type: 'string', description: 'For machines. It never depends on the language.' };
const detail: Schema = { type: 'string', description: 'For people.' };
const entryMeta: Schema = { type: 'object', additionalProperties: true };

const meta: Schema = {
  type: 'object',
  properties: {
    hints: { type: 'array', items: text, description: 'About parameters that were ignored.' },
    truncated: { type: 'boolean', description: 'There were more errors than these.' },
    requestId: text,
  },
};

function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return { type: 'object', required: Object.keys(required), properties: { ...required, ...optional } };
}

function listOf(items: Schema): Schema {
  return { type: 'array', minItems: 1, items };
}

/** The error body of each JSON format, with the name that it has among a document's components. */
export const ERROR_SCHEMAS: Record<DefaultFormat, { name: string; schema: Schema }> = {
  json: {
    name: 'ErrorEnvelope',
    schema: object(
      {
        errors: listOf(
          object(
            {
              status: { type: 'integer' },
              pointer: { type: 'string', description: 'A dotted path, or `base` where no field is at fault.' },
              code,
              detail,
            },
            { location, meta: entryMeta },
          ),
        ),
      },
      { meta },
    ),
  },
  jsonapi: {
    name: 'JsonApiErrors',
    schema: object(
      {
        errors: listOf(
          object(
            { status: text, code, title: text, detail },
            {
              source: { type: 'object', properties: { pointer: text, parameter: text, header: text } },
              meta: entryMeta,
            },
          ),
        ),
      },
      { meta },
    ),
  },
  problem: {
    name: 'ProblemDetails',
    schema: object(
      {
        type: text,
        title: text,
        status: { type: 'integer' },
        detail,
        code,
        errors: listOf(object({ pointer: text, code, detail }, { location, meta: entryMeta })),
      },
      { meta },
    ),
  },
};

export type ComponentNames = Record<DefaultFormat, string>;

/** Where the app has a schema of the same name, this package's gives way: `RescueProblemDetails`. */
export function componentNames(taken: string[]): ComponentNames {
  const free = (name: string): string => (taken.includes(name) ? free(`Rescue${name}`) : name);
  return Object.fromEntries(
    DEFAULT_FORMATS.map((format) => [format, free(ERROR_SCHEMAS[format].name)]),
  ) as ComponentNames;
}

export function errorComponents(names: ComponentNames): Record<string, Schema> {
  return Object.fromEntries(DEFAULT_FORMATS.map((format) => [names[format], ERROR_SCHEMAS[format].schema]));
}
