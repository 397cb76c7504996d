import type { Dictionary } from '../../support/objects.js';
import type { TextType } from '../../validation/values/scalars.js';
import type { Field } from '../../validation/plans/field.js';
import type { RouteInput } from '../route-inputs.js';
import type { DtoInput } from './dto-inputs.js';
import { fieldAt, isNeeded, type Models } from './models.js';

const TEXT_SCHEMAS: Record<string, Dictionary> = {
  bigint: { type: 'integer', format: 'int64' },
  date: { type: 'string', format: 'date-time' },
};

/** Adds the parameters of query and header DTOs. What `@ApiQuery` or `@ApiHeader` has said of one of them stays. */
export function withDtoParameters(declared: Dictionary[], inputs: DtoInput[], models: Models): Dictionary[] {
  const idOf = ({ in: place, name }: Dictionary) =>
    place === 'header' ? String(name).toLowerCase() : `${String(place)} ${String(name)}`;
  const all = new Map(declared.map((parameter) => [idOf(parameter), parameter]));
  for (const made of inputs.flatMap((input) => parametersOf(input, models))) {
    const { schema, content, ...notes } = all.get(idOf(made)) ?? {};
    const isTold = content !== undefined || Object.keys(schema ?? {}).length > 0;
    all.set(idOf(made), isTold ? all.get(idOf(made))! : { ...made, ...notes });
  }
  return [...all.values()];
}

/** Early releases of Swagger 7 leave out a parameter of the type `bigint`. */
export function withBigIntegers(declared: Dictionary[], inputs: RouteInput[]): Dictionary[] {
  const missing = inputs.flatMap(({ target }) => {
    if (target?.kind !== 'scalar' || target.text.type !== 'bigint' || target.source === 'body') return [];
    const { name, source, text } = target;
    const isListed = declared.some((parameter) => parameter.name === name && parameter.in === source);
    return isListed ? [] : { name, in: source, required: true, schema: textSchemaOf(text) };
  });
  return [...declared, ...missing];
}

export function textSchemaOf({ type = 'string', isList }: TextType): Dictionary {
  const schema = TEXT_SCHEMAS[type] ?? { type };
  return isList ? { type: 'array', items: schema } : schema;
}

function parametersOf({ source, name, isList, use }: DtoInput, models: Models): Dictionary[] {
  const { properties, required = [] } = models.schemaOf(use);
  if (name) {
    const schema = isList ? { type: 'array', items: models.refTo(use) } : models.refTo(use);
    return [
      { name, in: source, required: isList || required.length > 0, ...encoded(schema, isList ? 'list' : 'object') },
    ];
  }
  const plan = use.plans.of(use.type);
  if (source === 'header' && Object.keys(properties).length === 0) {
    return plan.fields.map((field) => ({
      name: field.name,
      in: source,
      required: isNeeded(field, use.type),
      schema: textSchemaOf(field.text),
    }));
  }
  return Object.entries(properties).map(([key, { description, deprecated, ...schema }]) => {
    const field = fieldAt(plan, key);
    return {
      name: field?.name ?? key,
      in: source,
      required: required.includes(key),
      ...(description !== undefined && { description }),
      ...(deprecated !== undefined && { deprecated }),
      ...encoded(schema, source === 'query' && !field?.isTransformed ? field?.holds : undefined),
    };
  });
}

/** `deepObject` is `page[size]=5`. OpenAPI has no such style for a list of objects, which is also read as JSON text. */
function encoded(schema: Dictionary, holds: Field['holds']): Dictionary {
  if (holds === 'list' || holds === 'grid') return { content: { 'application/json': { schema } } };
  return holds ? { style: 'deepObject', explode: true, schema } : { schema };
}
