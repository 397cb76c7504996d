import { toErrorStatus } from '../errors/statuses.js';
import type { ValidationOptions } from '../options/errors-options.js';
import { boundedCache } from '../support/bounded-cache.js';
import type { PlanOptions } from './plans/plan-options.js';
import { Plans } from './plans/plan.js';

export interface ValidationSettings {
  status: number;
  maxErrors: number;
  maxDepth: number;
  whitelist: boolean;
  audit: boolean | 'raise';
  /** For a parameter that has no validating pipe. */
  plans: Plans;
  plansFor(options: PlanOptions): Plans;
}

export function validationSettings(options: ValidationOptions = {}): ValidationSettings {
  const { status = 422, maxErrors = 100, maxDepth = 64, groups, whitelist = true, audit = true } = options;
  // By value, as a request-scoped pipe is a new one for each request. Bounded, as its groups may come from a client.
  const plansByKey = boundedCache((key) => new Plans(JSON.parse(key) as PlanOptions));
  const plansFor = (planOptions: PlanOptions) =>
    plansByKey(JSON.stringify(Object.fromEntries(Object.entries(planOptions).filter(([, value]) => value))));
  const plans = plansFor({ groups, strays: whitelist ? undefined : 'keep' });
  return { status: toErrorStatus(status), maxErrors, maxDepth, whitelist, audit, plans, plansFor };
}
