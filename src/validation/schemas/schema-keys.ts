import { isObject, isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../engine/cursor.js';

/** The part of a schema that says which keys it reads. */
type Outline =
  | { kind: 'object'; members: Dictionary; takesOthers: boolean }
  | { kind: 'array'; item: unknown }
  /** Only its result tells, such as a union or another vendor's schema. */
  | { kind: 'unknown' }
  /** Code of the author's reads the input, so a key that is missing from the result may still have been used. */
  | { kind: 'opaque' };

export function schemaKeys(schema: unknown): string[] {
  const outline = outlineOf(schema, {});
  return outline.kind === 'object' ? Object.keys(outline.members) : [];
}

/** Notes the keys that a schema drops. `output` is absent where the input was refused or has been transformed. */
export function noteDroppedKeys(schema: unknown, input: unknown, result: unknown, cursor: Cursor): void {
  if (!isObject(input)) return;
  const outline = outlineOf(schema, input);
  if (outline.kind === 'opaque') return;
  const output = isTransforming(schema) || !isObject(result) ? undefined : result;
  const descend = (key: string | number, child: unknown) =>
    cursor.at(key, () => noteDroppedKeys(child, input[key], output?.[key], cursor));

  if (Array.isArray(input))
    return input.forEach((_, index) => descend(index, outline.kind === 'array' ? outline.item : undefined));
  const members = outline.kind === 'object' ? outline.members : isPlainObject(output) ? output : undefined;
  if (!members || !isPlainObject(input)) return;
  for (const key of Object.keys(input)) {
    if (Object.hasOwn(members, key)) descend(key, outline.kind === 'object' ? members[key] : undefined);
    else if (outline.kind !== 'object' || !outline.takesOthers) cursor.stray(key, input, () => Object.keys(members));
  }
}

function outlineOf(schema: unknown, input: unknown): Outline {
  const definition = definitionOf(schema);
  if (!definition) return { kind: 'unknown' };
  const { type, shape, entries, catchall, element, item, getter } = definition;

  const inner = definition.innerType ?? definition.wrapped ?? definition.in;
  if (inner) return outlineOf(inner, input);
  if (type === 'lazy' && typeof getter === 'function')
    return outlineOf((getter as (input: unknown) => unknown)(input), input);
  if (type === 'array') return { kind: 'array', item: element ?? item };
  if (type === 'object' || type === 'strict_object' || type === 'loose_object' || type === 'object_with_rest') {
    const takesOthers = catchall
      ? definitionOf(catchall)?.type !== 'never'
      : type === 'loose_object' || type === 'object_with_rest';
    return { kind: 'object', members: (shape ?? entries) as Dictionary, takesOthers };
  }
  const options = Array.isArray(definition.options) ? definition.options : [];
  return type === 'transform' || options.some(isTransforming) ? { kind: 'opaque' } : { kind: 'unknown' };
}

function isTransforming(schema: unknown): boolean {
  const definition = definitionOf(schema);
  if (!definition) return false;
  const { type, pipe, innerType, wrapped } = definition;
  const hasTransformation =
    Array.isArray(pipe) && pipe.some((step) => isObject(step) && step.kind === 'transformation');
  return type === 'pipe' || type === 'catch' || hasTransformation || isTransforming(innerType ?? wrapped);
}

/** Zod keeps a schema's definition in `_zod.def`. A Valibot schema is its own. */
function definitionOf(schema: unknown): Dictionary | undefined {
  if (!isObject(schema)) return undefined;
  return isObject(schema._zod) ? (schema._zod.def as Dictionary) : schema.kind === 'schema' ? schema : undefined;
}
