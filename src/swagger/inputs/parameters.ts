import { groupBy, type Dictionary } from '../../support/objects.js';
import type { TextType } from '../../validation/values/scalars.js';
import type { Field } from '../../validation/plans/field.js';
import type { RouteInput } from '../route-inputs.js';
import type { DtoInput } from './dto-inputs.js';
import { fieldAt, isNeeded, type Models, type Use } from './models.js';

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

/** What a parameter's whole value must be. */
export function valueSchema({ isList, use, variants, scalar }: DtoInput, models: Models): Dictionary {
  const item = scalar ? textSchemaOf({ type: scalar, isList: false }) : models.refToAny(variants ?? [use!]);
  return isList ? { type: 'array', items: item } : item;
}

function parametersOf(input: DtoInput, models: Models): Dictionary[] {
  const { source, name, isList, use, variants, scalar } = input;
  if (!name) return use ? propertyParameters(source, use, models) : variantParameters(source, variants ?? [], models);
  const required = isList || !use || !!models.schemaOf(use).required;
  const holds = scalar ? undefined : isList ? 'list' : 'object';
  return [{ name, in: source, required, ...encoded(valueSchema(input, models), holds) }];
}

/** OpenAPI has no union of parameters, so one is required only where every class needs it. */
function variantParameters(source: DtoInput['source'], variants: Use[], models: Models): Dictionary[] {
  const all = variants.flatMap((use) => propertyParameters(source, use, models));
  return [...groupBy(all, ({ name }) => [name])].map(([name, alike]) => {
    const required = alike.filter((parameter) => parameter.required).length === variants.length;
    const schemas = [...new Map(alike.map(({ schema }) => [JSON.stringify(schema), schema])).values()];
    if (name === variants[0].tag!.key)
      return { ...alike[0], schema: { type: 'string', enum: variants.map(({ tag }) => tag!.value) } };
    return {
      ...alike[0],
      required,
      ...(schemas.length > 1 && schemas.every(Boolean) && { schema: { anyOf: schemas } }),
    };
  });
}

function propertyParameters(source: DtoInput['source'], use: Use, models: Models): Dictionary[] {
  const { properties, required = [] } = models.schemaOf(use);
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
      name: key,
      in: source,
      required: source === 'path' || required.includes(key),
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
