import { channel } from 'node:diagnostics_channel';
import type { Failure } from '../errors/failure.js';
import { classesOf } from '../support/classes.js';
import { logDebug, logError } from '../support/logger.js';
import type { Reporting } from './reporting.js';

export type TransportName = 'http' | 'graphql' | 'rpc' | 'ws';

/** What has failed: a request, a resolver's call or a message. Its members are read only where someone wants them. */
export interface Call {
  readonly transport: TransportName;
  readonly method: string;
  readonly path: string;
  /** `SongsController.show` */
  readonly route: string | undefined;
  readonly request: unknown;
  readonly requestId: string | undefined;
}

/** A message of the diagnostics channel `nestjs-rescue:error`. */
export interface ErrorMessage {
  /** What was thrown. Not safe to show. */
  error: unknown;
  status: number;
  /** The codes of its entries, each once. Empty where a `@Rescue` handler, Nest or the transport wrote the answer. */
  codes: string[];
  /** `SongsController.show`, where a handler was reached. */
  route: string | undefined;
  transport: TransportName;
  requestId: string | undefined;
}

const errors = channel('nestjs-rescue:error');

/** The log entry, the report and the published message of one error: each at most once, however its answer goes. */
export class Incident {
  private isLogged = false;
  private status?: number;
  private serverStatus?: number;
  private failure?: Failure;

  constructor(
    public error: unknown,
    private readonly call: Call,
    private readonly reporting: Reporting,
  ) {}

  logFailure(failure: Failure): void {
    this.failure = failure;
    this.log(failure.status, () => `${this.codes.join(', ')}${failure.causeName ? ` (${failure.causeName})` : ''}`);
  }

  logRescued(status: number, error: unknown): void {
    this.log(status, () => `rescued ${classesOf(error)[0]?.name ?? typeof error}`);
  }

  /** `summary` holds codes only: details and pointers may repeat what the client sent. */
  log(status: number, summary: () => string): void {
    this.noteSent(status);
    if (status < 500 && this.reporting.logClientErrors) logDebug(() => `${this.describe(status)}: ${summary()}`);
  }

  /** The status that the client got, which an exceptions app may have changed. */
  noteSent(status: number): void {
    this.noteUnlogged(status);
    if (status < 500 || this.isLogged) return;
    this.isLogged = true;
    logError(this.describe(status), this.error);
  }

  /** Nest has written the log entry. A 5xx is still reported. */
  noteUnlogged(status: number): void {
    this.status = status;
    if (status >= 500) this.serverStatus = status;
  }

  /** It is no bug, whatever its status: it is published, and neither logged nor reported. */
  noteExpected(status: number): void {
    this.status = status;
  }

  /** Answering the error has failed. Both are logged, and the first is reported. */
  logSecondError(error: unknown): void {
    this.noteSent(500);
    logError(`${this.describe(500)}, while answering the error above`, error);
  }

  /** The last step, after the answer. */
  close(): void {
    if (errors.hasSubscribers) this.publish();
    this.report();
  }

  private publish(): void {
    const { error, status, codes } = this;
    // A `@Rescue` handler that has redirected, or answered with a success, has left no failure.
    if (status === undefined || (status < 400 && !this.failure)) return;
    const { route, transport, requestId } = this.call;
    errors.publish({ error, status, codes, route, transport, requestId } satisfies ErrorMessage);
  }

  private report(): void {
    const { serverStatus: status, error } = this;
    if (status === undefined || !this.reporting.claim(error, 'request')) return;
    const { method, path, request, route, requestId } = this.call;
    const hidden = { request: { value: request }, route: { value: route } };
    this.reporting.tell(error, () => Object.defineProperties({ status, requestId, method, path }, hidden));
  }

  private get codes(): string[] {
    return [...new Set(this.failure?.entries.map(({ code }) => code))];
  }

  private describe(status: number): string {
    const { method, path, requestId } = this.call;
    return `${method} ${path} ${status}${requestId ? ` (request ${requestId})` : ''}`;
  }
}
