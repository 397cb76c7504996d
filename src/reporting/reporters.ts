import type { PlatformRequest } from '../platform/exchange.js';

export const SEVERITIES = ['error', 'warning', 'info'] as const;

export type Severity = (typeof SEVERITIES)[number];

export interface ReportContext {
  /** From `ErrorReporter`, the status that the error would be answered with. */
  status: number;
  requestId: string | undefined;
  /** Empty from `ErrorReporter`. */
  method: string;
  /** Without the query string. Empty from `ErrorReporter`. */
  path: string;
  /** Of a request's error. Not enumerable, so that logging the context shows no header or body. */
  request?: PlatformRequest;
  /** `SongsController.show`, where the request has reached a route. Not enumerable. */
  route?: string;
  /** From `ErrorReporter` only. */
  severity?: Severity;
  /** From `ErrorReporter` only: whether the app has carried on. */
  handled?: boolean;
  /** From `ErrorReporter` only: what its caller has added. */
  context?: Record<string, unknown>;
}

export type ReporterFunction = (error: unknown, context: ReportContext) => unknown;

/** Told of each 5xx, after its response, and of each error given to `ErrorReporter`. Nothing waits for it. */
export interface Reporter {
  report(error: unknown, context: ReportContext): unknown;
}
