import { aBoolean } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';

export interface NativeErrorsOptions {
  /** Default false. `true` leaves every error to Nest, except on routes with `@NativeErrors(false)`. */
  nativeErrors?: boolean;
}

export interface NativeErrorsSettings {
  isAppWide: boolean;
}

export const NATIVE_ERRORS_OPTIONS: OptionGroup<NativeErrorsOptions, NativeErrorsSettings> = {
  checks: { nativeErrors: aBoolean },
  toSettings: ({ nativeErrors = false }) => ({ isAppWide: nativeErrors }),
};
