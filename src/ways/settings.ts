import { CLASSIFICATION_OPTIONS, type ClassificationOptions } from '../classification/classification.options.js';
import { DEBUG_OPTIONS, type DebugOptions } from '../debug/debug.options.js';
import { EXCEPTIONS_APP_OPTIONS, type ExceptionsAppOptions } from '../exceptions-app/exceptions-app.options.js';
import { FORMATS_OPTIONS, type FormatsOptions } from '../formats/formats.options.js';
import { HINTS_OPTIONS, type HintsOptions } from '../hints/hints.options.js';
import { LOCALIZATION_OPTIONS, type LocalizationOptions } from '../formats/localization.options.js';
import { NATIVE_ERRORS_OPTIONS, type NativeErrorsOptions } from '../filters/native-errors.options.js';
import { shape, type Check } from '../support/option-checks.js';
import { REPORTING_OPTIONS, type ReportingOptions } from '../reporting/reporting.options.js';
import { REQUEST_ID_OPTIONS, type RequestIdOptions } from '../reporting/request-id.options.js';
import { ROUTING_OPTIONS, type RoutingOptions } from '../routing/routing.options.js';
import { VALIDATION_OPTIONS, type ValidatingOptions } from '../validation/validation.options.js';
import { VERSIONING_OPTIONS, type ApiVersionOptions } from '../versioning/versioning.options.js';
import { TRANSPORTS_OPTIONS, type TransportsOptions } from './transports.options.js';

/** Each feature declares its own options. */
export interface ErrorsOptions
  extends
    ClassificationOptions,
    NativeErrorsOptions,
    ValidatingOptions,
    HintsOptions,
    RoutingOptions,
    ApiVersionOptions,
    ExceptionsAppOptions,
    FormatsOptions,
    DebugOptions,
    LocalizationOptions,
    ReportingOptions,
    RequestIdOptions,
    TransportsOptions {}

const GROUPS = {
  classification: CLASSIFICATION_OPTIONS,
  nativeErrors: NATIVE_ERRORS_OPTIONS,
  validation: VALIDATION_OPTIONS,
  hints: HINTS_OPTIONS,
  routing: ROUTING_OPTIONS,
  versioning: VERSIONING_OPTIONS,
  exceptionsApp: EXCEPTIONS_APP_OPTIONS,
  formats: FORMATS_OPTIONS,
  debug: DEBUG_OPTIONS,
  localization: LOCALIZATION_OPTIONS,
  reporting: REPORTING_OPTIONS,
  requestIds: REQUEST_ID_OPTIONS,
  transports: TRANSPORTS_OPTIONS,
};

export const SETTINGS = Symbol.for('nestjs-rescue.settings');

/** One app's options by feature: checked, with their defaults filled in and their files read. */
export type Settings = { [Name in keyof typeof GROUPS]: ReturnType<(typeof GROUPS)[Name]['toSettings']> };

export const OPTION_CHECKS = Object.fromEntries<Check>(
  Object.values(GROUPS).flatMap(({ checks }) => Object.entries<Check>(checks)),
);

/** Stops the boot at the first wrong option, naming it. */
export function toSettings(options: ErrorsOptions = {}): Settings {
  shape(OPTION_CHECKS)(options, '');
  return Object.fromEntries(
    Object.entries(GROUPS).map(([name, group]) => [name, group.toSettings(options)]),
  ) as Settings;
}
