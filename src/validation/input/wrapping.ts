import type { Dictionary } from '../../support/objects.js';
import type { Plans } from '../plans/plan.js';
import type { Class } from '../../support/classes.js';

/** A flat body as the DTO expects it: the keys that it does not declare itself go under `name`. */
export function wrapped(body: Dictionary, name: string, type: Class, plans: Plans): Dictionary {
  const { permitted } = plans.of(type);
  const { hint, impliedType } = permitted.get(name)!.field ?? {};
  const innerType = hint?.fixed ?? impliedType;
  const isInner = (key: string) =>
    !permitted.has(key) || (!!innerType && plans.of(innerType as Class).permitted.has(key));
  const entries = Object.entries(body);
  return Object.fromEntries([
    ...entries.filter(([key]) => permitted.has(key)),
    [name, Object.fromEntries(entries.filter(([key]) => isInner(key)))],
  ]);
}
