import type { Type } from '@nestjs/common';
import { aBoolean, callableAs, listOf } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { Reporter, ReporterFunction } from './reporters.js';

export interface ReportingOptions {
  /** Told of each 5xx, and of each error given to `ErrorReporter`. */
  reporters?: readonly (ReporterFunction | Type<Reporter> | Reporter)[];
  /** Default true: one `debug` line for each 4xx and each rescued error. */
  logClientErrors?: boolean;
}

export type ReportingSettings = Required<ReportingOptions>;

export const REPORTING_OPTIONS: OptionGroup<ReportingOptions, ReportingSettings> = {
  checks: { reporters: listOf(callableAs('report')), logClientErrors: aBoolean },
  toSettings: ({ reporters = [], logClientErrors = true }) => ({ reporters, logClientErrors }),
};
