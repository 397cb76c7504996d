import { boundedCache } from '../support/bounded-cache.js';
import { toErrorStatus } from '../support/statuses.js';
import type { PlanOptions } from './plans/plan-options.js';
import { Plans } from './plans/plan.js';
import type { ValidationOptions } from './validation.options.js';

export interface ValidationSettings {
  /** False under `validation: false`. */
  isOn: boolean;
  status: number;
  maxErrors: number;
  maxDepth: number;
  whitelist: boolean;
  audit: boolean | 'raise';
  /** For a parameter that has no validating pipe. */
  plans: Plans;
  plansFor(options: PlanOptions): Plans;
}

export function validationSettings(options: ValidationOptions = {}, isOn = true): ValidationSettings {
  const { status = 422, maxErrors = 100, maxDepth = 64, groups, whitelist = true, audit = true } = options;
  // By value, as a request-scoped pipe is a new one for each request. Bounded, as its groups may come from a client.
  const plansByKey = boundedCache((key) => new Plans(JSON.parse(key) as PlanOptions));
  const plansFor = (planOptions: PlanOptions) =>
    plansByKey(JSON.stringify(Object.fromEntries(Object.entries(planOptions).filter(([, value]) => value))));
  const plans = plansFor({ groups, strays: whitelist ? undefined : 'keep' });
  return { isOn, status: toErrorStatus(status), maxErrors, maxDepth, whitelist, audit, plans, plansFor };
}
