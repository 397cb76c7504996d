import type { Class } from '../../support/classes.js';
import type { Plan, Plans } from '../plans/plan.js';
import type { Shape } from '../values/shape.js';

/** What one key of the input is declared to hold, by a DTO's property or by a named parameter. */
export interface Member extends Shape {
  plans: Plans;
  /** The keys of a schema, which has no class to tell them. */
  keys?: readonly string[];
  /** The parameter's own pipe reads a text, such as JSON. */
  keepsText?: boolean;
}

export type Members = ReadonlyMap<string, Member>;

const membersByPlan = new WeakMap<Plan, Members>();

export function membersOf(type: Class, plans: Plans): Members {
  const plan = plans.of(type);
  let members = membersByPlan.get(plan);
  if (!members) {
    const keys = [...plan.permitted.keys(), ...plan.fields.map(({ name }) => name)];
    membersByPlan.set(plan, (members = new Map(keys.map((key) => [key, { ...plan.fieldFor(key)!, plans }]))));
  }
  return members;
}

/** Its brackets are read, and its values stay as they were sent. */
export function keptMember(plans: Plans, keys?: readonly string[]): Member {
  return { text: { isList: true }, isTransformed: true, plans, keys };
}

/** Where two parameters expect different things of one key, neither has its way with what the other gets. */
export function mergeMembers(all: Members[]): Members {
  if (all.length === 1) return all[0];
  const merged = new Map<string, Member>();
  const kindOf = ({ text, holds, isTransformed, hasScalarType }: Member) =>
    [text.type === 'integer' ? 'number' : text.type, text.isList, holds, !isTransformed, !hasScalarType].join();
  for (const [key, member] of all.flatMap((members) => [...members])) {
    const first = merged.get(key) ?? member;
    merged.set(key, kindOf(first) === kindOf(member) ? first : keptMember(member.plans));
  }
  return merged;
}
