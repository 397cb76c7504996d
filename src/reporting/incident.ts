import type { Exchange } from '../platform/exchange.js';
import { routeNameOf } from '../routing/current-route.js';
import { logDebug, logError } from '../support/logger.js';
import type { Reporting } from './reporting.js';

/** The log entry and the report of one error: each at most once, however its answer goes. */
export class Incident {
  private isLogged = false;
  private serverStatus?: number;

  constructor(
    public error: unknown,
    private readonly exchange: Exchange,
    readonly requestId: string | undefined,
    private readonly reporting: Reporting,
  ) {}

  /** `summary` holds codes only: details and pointers may repeat what the client sent. */
  log(status: number, summary: () => string): void {
    if (status >= 500) this.logServerError(status);
    else if (this.reporting.logClientErrors) logDebug(() => `${this.describe(status)}: ${summary()}`);
  }

  logServerError(status: number): void {
    this.markServerError(status);
    if (this.isLogged) return;
    this.isLogged = true;
    logError(this.describe(status), this.error);
  }

  /** Has it reported without a log entry, where Nest has written one. */
  markServerError(status: number): void {
    this.serverStatus = status;
  }

  /** Answering the error has failed. Both are logged, and the first is reported. */
  logSecondError(error: unknown): void {
    this.logServerError(500);
    logError(`${this.describe(500)}, while answering the error above`, error);
  }

  report(): void {
    const { serverStatus: status, requestId, error } = this;
    if (status === undefined || !this.reporting.claim(error, 'request')) return;
    const { method, path, request } = this.exchange;
    const hidden = { request: { value: request }, route: { value: routeNameOf(this.exchange) } };
    this.reporting.tell(error, () => Object.defineProperties({ status, requestId, method, path }, hidden));
  }

  private describe(status: number): string {
    return `${this.exchange.method} ${this.exchange.path} ${status}${this.requestId ? ` (request ${this.requestId})` : ''}`;
  }
}
