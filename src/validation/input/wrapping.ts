import type { Class } from '../../support/classes.js';
import type { Dictionary } from '../../support/objects.js';
import type { Plan, Plans } from '../plans/plan.js';

/** A flat body as the DTO expects it: the keys that it does not declare itself go under `name`. */
export function wrapped(body: Dictionary, name: string, plan: Plan, plans: Plans): Dictionary {
  const { permitted } = plan;
  const inner = innerKeys(plan, name, plans);
  const entries = Object.entries(body);
  return Object.fromEntries([
    ...entries.filter(([key]) => permitted.has(key)),
    [name, Object.fromEntries(entries.filter(([key]) => !permitted.has(key) || inner?.has(key)))],
  ]);
}

/** The keys of the DTO under the wrapper. */
export function innerKeys({ permitted }: Plan, name: string, plans: Plans): Plan['permitted'] | undefined {
  const { hint, impliedType } = permitted.get(name)?.field ?? {};
  const type = hint?.fixed ?? impliedType;
  return type ? plans.of(type as Class).permitted : undefined;
}
