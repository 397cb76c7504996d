import { getSchemaPath } from '@nestjs/swagger';
import { isDeepStrictEqual } from 'node:util';
import { sourceOf } from '../../nest/parameters.js';
import type { Class } from '../../support/classes.js';
import { nonEmptyString, type Dictionary } from '../../support/objects.js';
import type { RouteInput } from '../route-inputs.js';
import { dtoInputsOf, type DtoInput } from './dto-inputs.js';
import { fieldAt, type Models, type ObjectSchema } from './models.js';
import { textSchemaOf, valueSchema } from './parameters.js';

export interface RequestBody extends Dictionary {
  content: Record<string, { schema?: Dictionary }>;
}

/**
 * The body as the route reads it. One that `@ApiBody` has given another schema stays as it is.
 * @param wrapper The route's `@WrapParameters`.
 */
export function requestBodyOf(
  declared: RequestBody | undefined,
  inputs: RouteInput[],
  models: Models,
  wrapper?: string,
): RequestBody | undefined {
  const bodies = dtoInputsOf(inputs).filter(({ source }) => source === 'body');
  const whole = bodies.find(({ name }) => !name);
  if (declared && whole) {
    const content = Object.entries(declared.content).map(([mediaType, media]) => {
      const isReflected = whole.use
        ? media.schema?.$ref === getSchemaPath(whole.use.type)
        : isDeepStrictEqual(media.schema, { type: 'string' });
      return [mediaType, isReflected ? { ...media, schema: wholeSchema(whole, models, wrapper) } : media] as const;
    });
    return { ...declared, content: Object.fromEntries(content) };
  }
  // Swagger leaves out a body that is taken key by key.
  if (declared || !bodies.some(({ name, isNamed }) => isNamed || name === wrapper)) return declared;
  return { required: true, content: { 'application/json': { schema: keyedSchema(inputs, models, wrapper) } } };
}

function wholeSchema(input: DtoInput, models: Models, wrapper?: string): Dictionary {
  if (!input.use) return valueSchema(input, models);
  const { type, plans, groups } = input.use;
  const field = wrapper === undefined || input.isList ? undefined : fieldAt(plans.of(type), wrapper);
  const inner = field?.holds === 'object' && (field.hint?.fixed ?? field.impliedType);
  const schema = valueSchema(input, models);
  return inner
    ? orFlat(schema, models.schemaOf(input.use), wrapper!, models.refTo({ type: inner as Class, plans, groups }))
    : schema;
}

function keyedSchema(inputs: RouteInput[], models: Models, wrapper?: string): Dictionary {
  const schema: ObjectSchema = { type: 'object', properties: {} };
  for (const input of inputs) {
    const { parameter, target } = input;
    const name = sourceOf(parameter.type) === 'body' ? nonEmptyString(parameter.data) : undefined;
    if (!name) continue;
    const dto = dtoInputsOf([input]).at(0);
    schema.properties[name] = dto
      ? valueSchema(dto, models)
      : target?.kind === 'scalar'
        ? textSchemaOf(target.text)
        : {};
    if (dto) (schema.required ??= []).push(name);
  }
  return wrapper && (schema.properties[wrapper]?.$ref ?? schema.properties[wrapper]?.oneOf)
    ? orFlat(schema, schema, wrapper, schema.properties[wrapper])
    : schema;
}

/** The flat form has the wrapped object's keys beside the others. */
function orFlat(wrapped: Dictionary, outer: ObjectSchema, wrapper: string, inner: Dictionary): Dictionary {
  const { [wrapper]: _wrapped, ...properties } = outer.properties;
  const required = outer.required?.filter((key) => key !== wrapper) ?? [];
  const others = { type: 'object', properties, ...(required.length > 0 && { required }) };
  return { anyOf: [wrapped, Object.keys(properties).length > 0 ? { allOf: [inner, others] } : inner] };
}
