import { Inject, Injectable } from '@nestjs/common';
import { isNotModified } from '../errors/not-modified.js';
import { aBoolean, aFunction, anObject, oneOf, shape, type Check } from '../support/option-checks.js';
import { logError, logger } from '../support/logger.js';
import { isThenable, orUndefined } from '../support/objects.js';
import { causeChain, framesOf, headline } from '../support/thrown.js';
import { SEVERITIES, type Severity } from './reporters.js';
import type { Reporting } from './reporting.js';

export interface ReportOptions {
  /** Default `warning` for an error that is handled, and `error` for one that is not. */
  severity?: Severity;
  /** Passed on to the reporters, and not logged. */
  context?: Record<string, unknown>;
}

export interface HandleOptions<Fallback> extends ReportOptions {
  /** Gives the result where the work has failed. */
  fallback?: (error: unknown) => Fallback;
}

/** Work that is asynchronous may still throw before it has returned a promise, so await the result in either case. */
type Handled<Result, Fallback> = [Result] extends [never]
  ? Fallback
  : Result extends PromiseLike<infer Value>
    ? Promise<Value | Awaited<Fallback>>
    : Result | Fallback;

type Recorded<Result> = Result extends PromiseLike<infer Value> ? Promise<Value> : Result;

export const REPORT_TARGET = Symbol.for('nestjs-rescue.report-target');

export interface ReportTarget {
  reporting(): Reporting;
  /** The status that an error would be answered with. */
  statusOf(error: unknown): number;
}

const COMMON: Record<string, Check> = { severity: oneOf(SEVERITIES), context: anObject };
const CHECKS = {
  report: shape({ ...COMMON, handled: aBoolean }),
  handle: shape({ ...COMMON, fallback: aFunction }),
  record: shape(COMMON),
};

/** Logs errors and tells the app's `reporters`, from a job, a service or a request. Each error object is reported once. */
@Injectable()
export class ErrorReporter {
  constructor(@Inject(REPORT_TARGET) private readonly target: ReportTarget) {}

  /** Reports an error that the caller has caught. It counts as handled unless told. */
  report(error: unknown, options: ReportOptions & { handled?: boolean } = {}): void {
    try {
      CHECKS.report(options, 'report');
    } catch (mistake) {
      // The caller's mistake must not lose the error.
      this.send(error, {}, true);
      throw mistake;
    }
    this.send(error, options, options.handled ?? true);
  }

  /** Runs the work. If that fails, it reports the error and returns the fallback's result, or `undefined`. */
  handle<Result, Fallback = undefined>(
    work: () => Result,
    options: HandleOptions<Fallback> = {},
  ): Handled<Result, Fallback> {
    CHECKS.handle(options, 'handle');
    return run(work, (error) => {
      this.send(error, options, true);
      return options.fallback?.(error);
    }) as Handled<Result, Fallback>;
  }

  /** Runs the work. If that fails, it reports the error and throws it again. */
  record<Result>(work: () => Result, options: ReportOptions = {}): Recorded<Result> {
    CHECKS.record(options, 'record');
    return run(work, (error) => {
      this.send(error, options, false);
      throw error;
    }) as Recorded<Result>;
  }

  private send(error: unknown, options: ReportOptions, handled: boolean): void {
    const reporting = this.target.reporting();
    if (!reporting.claim(error, 'app')) return;
    const { severity = handled ? 'warning' : 'error', context } = options;
    log(error, severity, handled ? 'Handled' : 'Unhandled');
    const status = orUndefined(() => this.target.statusOf(error)) ?? 500;
    const common = { status, requestId: undefined, method: '', path: '', severity, handled };
    reporting.tell(error, () => ({ ...common, context: { ...context } }));
  }
}

function run(work: () => unknown, recover: (error: unknown) => unknown): unknown {
  // A promise in place of a function would else be reported as the work's own TypeError, and swallowed.
  if (typeof work !== 'function') throw new TypeError('ErrorReporter needs the work as a function: () => work().');
  const onError = (error: unknown) => {
    // The 304 of `freshWhen` is an answer on its way out.
    if (orUndefined(() => isNotModified(error))) throw error;
    return recover(error);
  };
  try {
    const result = work();
    return isThenable(result) ? Promise.resolve(result).catch(onError) : result;
  } catch (error) {
    return onError(error);
  }
}

function log(error: unknown, severity: Severity, label: string): void {
  if (severity === 'error') return logError(label, error);
  // Nest's logger takes a separate stack only for errors.
  const trace = causeChain(error).map((link) => [headline(link), ...framesOf(link)].join('\n    at '));
  orUndefined(() => logger[severity === 'warning' ? 'warn' : 'log'](`${label}: ${trace.join('\nCaused by: ')}`));
}
