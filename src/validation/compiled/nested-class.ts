import type { Class } from '../../support/classes.js';
import { hasRules } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';

/** The class of a nested DTO, or of a list's items, where the field asks for nothing more than that. */
export function plainlyNested({ nested, holds, isTransformed, hint, impliedType }: Field): Class | undefined {
  if (!nested || isTransformed || (holds !== 'object' && holds !== 'list') || hint?.discriminator) return undefined;
  const { container } = hint ?? {};
  const type = hint ? hint.fixed : impliedType;
  const isPlainContainer = [undefined, Object, Array, type].includes(container);
  return isPlainContainer && hasRules(type) ? type : undefined;
}
