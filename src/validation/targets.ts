import { DefaultValuePipe } from '@nestjs/common';
import { sourceOf, type RouteParameter } from '../platform/nest-parameters.js';
import type { Class } from '../support/classes.js';
import { nonEmptyString } from '../support/objects.js';
import { ArrayOfPipe } from './pipes/array-of.js';
import { hasRules } from './plans/class-validator.js';
import { isStandardSchema, type StandardSchema } from './schemas/standard-schema.js';
import { scalarTypeOf, type TextType } from './text/text-values.js';

/** What a handler's parameter is validated against. */
export type Target = { source: 'body' | 'query' | 'path'; name?: string } & (
  | { kind: 'dto' | 'array'; type: Class }
  | { kind: 'schema'; schema: StandardSchema }
  | { kind: 'scalar'; text: TextType }
);

export function isBodyObject({ source, kind }: Target): boolean {
  return source === 'body' && kind !== 'scalar';
}

export function targetOf({
  type,
  data,
  metatype,
  schema,
  pipes,
}: Omit<RouteParameter, 'extractValue'>): Target | undefined {
  const source = sourceOf(type);
  if (!source || source === 'file') return undefined;
  const name = nonEmptyString(data);

  if (isStandardSchema(schema)) return { source, name, kind: 'schema', schema };
  const arrayPipe = pipes.find((pipe) => pipe instanceof ArrayOfPipe);
  if (arrayPipe) return { source, name, kind: 'array', type: arrayPipe.itemType as Class };
  // One path parameter is never an object: `@Param('id', LoadSong) song: Song` is its pipe's to make.
  if (hasRules(metatype)) return source === 'path' && name ? undefined : { source, name, kind: 'dto', type: metatype };

  // A pipe of its own expects the text as it came.
  if (!name || !pipes.every((pipe) => pipe instanceof DefaultValuePipe)) return undefined;
  const text = { type: scalarTypeOf(metatype), isList: metatype === Array };
  const isConverted = source === 'path' ? text.type && text.type !== 'string' : text.type || text.isList;
  return isConverted ? { source, name, kind: 'scalar', text } : undefined;
}
