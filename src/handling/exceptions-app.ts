import type { DebugInfo } from '../debug/debug-info.js';
import type { ErrorHeaders } from '../errors/description.js';
import type { ErrorEntry } from '../errors/entry.js';
import type { ErrorFormat } from '../formats/media-types.js';
import type { PlatformRequest } from '../platform/exchange.js';

/** The injection token of the exceptions app. */
export const EXCEPTIONS_APP = Symbol.for('nestjs-rescue.exceptions-app');

/** Returned by an exceptions app: answer with the status and an empty body. */
export const PASS: Readonly<ErrorResponse> = Object.freeze({ body: undefined });

/** The envelope's top-level `meta`. */
export interface ErrorMeta {
  hints?: string[];
  truncated?: boolean;
  requestId?: string;
  debug?: DebugInfo;
  [member: string]: unknown;
}

export interface ErrorContext {
  /** What was thrown. Not safe to show. */
  exception: unknown;
  status: number;
  /** Translated, and safe to show. */
  errors: ErrorEntry[];
  meta: ErrorMeta;
  format: ErrorFormat;
  locale: string;
  requestId: string | undefined;
  request: PlatformRequest;
}

export interface ErrorResponse {
  status?: number;
  headers?: ErrorHeaders;
  /** A string or a Buffer is sent as it is, anything else as JSON. */
  body: unknown;
}

/** `undefined` hands over to the default. */
export type ExceptionsAppResult = ErrorResponse | undefined | void;

export type ExceptionsAppFunction = (context: ErrorContext) => ExceptionsAppResult | Promise<ExceptionsAppResult>;

/** The last step: turns an error into its response. */
export interface ExceptionsApp {
  call(context: ErrorContext): ExceptionsAppResult | Promise<ExceptionsAppResult>;
}
