import { boundedCache } from '../support/bounded-cache.js';
import {
  aBoolean,
  aPositiveInteger,
  aStatus,
  aString,
  booleanOr,
  listOf,
  oneOf,
  shape,
  type Check,
} from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import { toErrorStatus, type Status } from '../support/statuses.js';
import type { PlanOptions } from './plans/plan-options.js';
import { Plans } from './plans/plan.js';
import type { ProviderOf } from './plans/providers.js';

export interface ValidationOptions {
  /** Default 422. */
  status?: Status;
  /** Default 100. */
  maxErrors?: number;
  /** Default 64. */
  maxDepth?: number;
  /** class-validator's groups. */
  groups?: readonly string[];
  /** Default true. With `false`, the keys that a DTO does not declare reach the handler. */
  whitelist?: boolean;
  /** Default true: a warning at boot lists the parameters that look validated and are not. `raise` stops the boot. */
  audit?: boolean | 'raise';
  /** Default false. Closes class-validator's known traps, such as a missing nested object that passes. */
  strict?: boolean;
  /** Default `all`. `usual` reads no other spelling of a value, for apps that authorise in middleware or a proxy. */
  spellings?: 'all' | 'usual';
}

export interface ValidatingOptions {
  validation?: boolean | ValidationOptions;
}

export interface ValidationSettings extends Required<Omit<ValidationOptions, 'status' | 'groups'>> {
  /** False under `validation: false`. */
  isOn: boolean;
  status: number;
  /** For a parameter that has no validating pipe. */
  plans: Plans;
  plansFor(options: PlanOptions): Plans;
  /** Set by the module, once there is an injector. */
  providerOf?: ProviderOf;
}

const MEMBERS: Record<keyof ValidationOptions, Check> = {
  status: aStatus,
  maxErrors: aPositiveInteger,
  maxDepth: aPositiveInteger,
  groups: listOf(aString),
  whitelist: aBoolean,
  audit: booleanOr(oneOf(['raise'])),
  strict: aBoolean,
  spellings: oneOf(['all', 'usual']),
};

export const VALIDATION_OPTIONS: OptionGroup<ValidatingOptions, ValidationSettings> = {
  checks: { validation: booleanOr(shape(MEMBERS)) },
  toSettings: ({ validation }) =>
    validationSettings(typeof validation === 'object' ? validation : {}, validation !== false),
};

export function validationSettings(options: ValidationOptions = {}, isOn = true): ValidationSettings {
  const { status = 422, maxErrors = 100, maxDepth = 64, groups, whitelist = true, audit = true } = options;
  const { strict = false, spellings = 'all' } = options;
  // By value, as a request-scoped pipe is a new one for each request. Bounded, as its groups may come from a client.
  const plansByKey = boundedCache(
    (key) => new Plans({ ...(JSON.parse(key) as PlanOptions), strict }, (type) => settings.providerOf?.(type)),
  );
  const plansFor = (planOptions: PlanOptions) =>
    plansByKey(JSON.stringify(Object.fromEntries(Object.entries(planOptions).filter(([, value]) => value))));
  const settings: ValidationSettings = {
    ...{ isOn, status: toErrorStatus(status), maxErrors, maxDepth, whitelist, audit, strict, spellings },
    plans: plansFor({ groups, strays: whitelist ? undefined : 'keep' }),
    plansFor,
  };
  return settings;
}
