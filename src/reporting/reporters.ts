export interface ReportContext {
  status: number;
  requestId: string | undefined;
  method: string;
  /** Without the query string. */
  path: string;
}

export type ReporterFunction = (error: unknown, context: ReportContext) => unknown;

/** Told of each 5xx, after its response. Nothing waits for it. */
export interface Reporter {
  report(error: unknown, context: ReportContext): unknown;
}
