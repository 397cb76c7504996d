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
import type { Status } from '../support/statuses.js';
import { validationSettings, type ValidationSettings } from './validation-settings.js';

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
}

export interface ValidatingOptions {
  validation?: boolean | ValidationOptions;
}

const MEMBERS: Record<keyof ValidationOptions, Check> = {
  status: aStatus,
  maxErrors: aPositiveInteger,
  maxDepth: aPositiveInteger,
  groups: listOf(aString),
  whitelist: aBoolean,
  audit: booleanOr(oneOf(['raise'])),
};

export const VALIDATION_OPTIONS: OptionGroup<ValidatingOptions, ValidationSettings> = {
  checks: { validation: booleanOr(shape(MEMBERS)) },
  toSettings: ({ validation }) =>
    validationSettings(typeof validation === 'object' ? validation : {}, validation !== false),
};
