import { oneOf } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import { UNPERMITTED_PARAMS_MODES, type UnpermittedParamsMode } from './unpermitted-params.decorator.js';

export interface HintsOptions {
  /** What happens to keys that a DTO does not declare, besides being removed. Default `hint`. */
  unpermittedParams?: UnpermittedParamsMode;
}

export const HINTS_OPTIONS: OptionGroup<HintsOptions, Required<HintsOptions>> = {
  checks: { unpermittedParams: oneOf(UNPERMITTED_PARAMS_MODES) },
  toSettings: ({ unpermittedParams = 'hint' }) => ({ unpermittedParams }),
};
