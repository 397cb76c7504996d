import type { Class } from '../../support/classes.js';
import { isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Field } from '../plans/field.js';
import type { Plans } from '../plans/plan.js';

/**
 * Gives a class to an object that the app's code has made from an instance, as in `{ ...dto }`. Its values are final,
 * so no `@Transform` runs. Without its class, no rule would look at it.
 */
export function adopt(type: Class, source: Dictionary, plans: Plans, levels: number): object {
  const instance = new (type as new () => Dictionary)();
  const plan = plans.of(type);
  for (const key of Object.keys(source)) {
    if (key in Object.prototype) continue;
    const field = plan.fields.find(({ property }) => property === key);
    Reflect.set(instance, key, field?.nested ? adoptNested(field, source[key], plans, levels - 1) : source[key]);
  }
  return instance;
}

/** @param levels Ends the walk of an object that contains itself. The check then finds it too deep. */
export function adoptNested(field: Field, value: unknown, plans: Plans, levels: number): unknown {
  if (levels < 0) return value;
  if (Array.isArray(value)) return value.map((item) => adoptNested(field, item, plans, levels - 1));
  if (!isPlainObject(value) || field.holds === 'map') return value;
  if (field.holds === 'record') {
    const item: Field = { ...field, holds: 'object' };
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, adoptNested(item, member, plans, levels - 1)]),
    );
  }
  const type = field.hint?.discriminator?.subtypeFor(value) ?? field.hint?.fixed ?? field.impliedType;
  return type && type !== Object ? adopt(type as Class, value, plans, levels) : value;
}
