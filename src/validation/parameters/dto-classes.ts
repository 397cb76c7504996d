import { readMetadata, type Class } from '../../support/classes.js';
import type { Target } from './targets.js';
import { hasRules } from '../plans/class-validator.js';
import { storage } from '../plans/transformer-storage.js';
import { typeHintOf } from '../plans/class-transformer.js';
import { allDecoratorsOf } from '../plans/decorators.js';

/** A parameter's DTO class, or those of its `oneOf`. */
export function dtosOf({ type, use }: Target): Class[] {
  return type ? [type] : typeof use?.type === 'object' ? [...use.type.classes.values()] : [];
}

/** The DTO classes that a property's `@Type` or annotation names. */
export function dtosAt(owner: Class, property: string): Class[] {
  const subtypes = storage.findTypeMetadata(owner, property)?.options?.discriminator?.subTypes ?? [];
  const type = typeHintOf(owner, property)?.fixed ?? readMetadata('design:type', owner.prototype as object, property);
  return [type, ...subtypes.map(({ value }) => value)].filter(hasRules);
}

/** With all that are nested in them. It makes no plans, which would slow the boot. */
export function withNested(types: Class[]): Class[] {
  const found = new Set(types);
  for (const type of found) {
    for (const { isNested, property } of allDecoratorsOf(type))
      if (isNested) for (const inner of dtosAt(type, property)) found.add(inner);
  }
  return [...found];
}
