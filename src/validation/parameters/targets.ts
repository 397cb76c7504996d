import { DefaultValuePipe } from '@nestjs/common';
import { sourceOf } from '../../nest/parameters.js';
import type { Declaration } from '../../nest/route-metadata.js';
import type { Route } from '../../routing/route.js';
import type { Class } from '../../support/classes.js';
import { nonEmptyString } from '../../support/objects.js';
import { dtoUseOf, type DtoUse } from '../pipes/dto.pipe.js';
import { hasRules } from '../plans/class-validator.js';
import type { Plans } from '../plans/plan.js';
import { schemaKeys } from '../schemas/schema-keys.js';
import { isStandardSchema, schemaOfClass, type StandardSchema } from '../schemas/standard-schema.js';
import { scalarTypeOf, type TextType } from '../values/scalars.js';

/** What a handler's parameter is validated against. It has a `use` where `asDto` or its kin has named the type. */
export type Target = { source: 'body' | 'query' | 'path' | 'header'; name?: string } & (
  | { kind: 'dto' | 'array'; type: Class; use?: DtoUse }
  // `oneOf`, a list of those, or a list of scalars.
  | { kind: 'mixed'; type?: undefined; use: DtoUse }
  | { kind: 'schema'; schema: StandardSchema; type?: Class; use?: undefined }
  | { kind: 'scalar'; text: TextType; type?: undefined; use?: undefined }
);

export function takesBodyDto(route: Route): boolean {
  return route.parameters.flatMap((parameter) => targetOf(parameter) ?? []).some(isBodyObject);
}

export function isBodyObject({ source, kind }: Target): boolean {
  return source === 'body' && kind !== 'scalar';
}

/** Not a file, the raw body, or what a custom decorator has found. */
export function isClientInput({ type }: Declaration): boolean {
  const source = sourceOf(type);
  return source === 'body' || source === 'query' || source === 'path';
}

export function schemaOf({ schema, metatype }: Declaration): StandardSchema | undefined {
  return isStandardSchema(schema) ? schema : schemaOfClass(metatype);
}

export function targetOf(parameter: Declaration): Target | undefined {
  const { data, metatype, pipes } = parameter;
  const use = pipes.map(dtoUseOf).find(Boolean);
  if (use?.isHeaders) return { source: 'header', kind: 'dto', type: use.type as Class, use };
  if (!isClientInput(parameter)) return undefined;
  const source = sourceOf(parameter.type) as Target['source'];
  const name = nonEmptyString(data);
  // One path parameter is never an object: `@Param('id', LoadSong) song: Song` is its pipe's to make.
  const type = hasRules(metatype) && !(source === 'path' && name) ? metatype : undefined;

  const schema = schemaOf(parameter);
  if (schema) return { source, name, kind: 'schema', schema, type };
  if (use && !hasRules(use.type)) return { source, name, kind: 'mixed', use };
  if (use) return { source, name, kind: use.isList ? 'array' : 'dto', type: use.type as Class, use };
  if (type) return { source, name, kind: 'dto', type };

  // A pipe of its own expects the text as it came.
  if (!name || !pipes.every((pipe) => pipe instanceof DefaultValuePipe)) return undefined;
  const text = { type: scalarTypeOf(metatype), isList: metatype === Array };
  const isConverted = source === 'path' ? text.type && text.type !== 'string' : text.type || text.isList;
  return isConverted ? { source, name, kind: 'scalar', text } : undefined;
}

/** The top-level keys of its source that a parameter takes. */
export function keysTakenBy({ data }: Declaration, target: Target | undefined, plans: Plans): string[] {
  if (typeof data === 'string') return [data];
  if (target?.kind === 'schema') return schemaKeys(target.schema);
  const type = target?.use?.isList ? undefined : (target?.use?.type ?? target?.type);
  const keysOf = (one: Class) => [...plans.of(one).permitted.keys()];
  return typeof type === 'object'
    ? [type.key, ...[...type.classes.values()].flatMap(keysOf)]
    : type
      ? keysOf(type)
      : [];
}
