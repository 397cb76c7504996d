import type { ErrorHeaders } from '../errors/description.js';
import type { ErrorEntry } from '../errors/entry.js';
import type { PlatformRequest } from '../platform/exchange.js';
import type { ErrorFormat } from './media-types.js';

export interface DebugCause {
  /** The name of its class. */
  exception: string;
  message: string;
  /** The error's own properties, masked. Absent where it has none. */
  properties?: Record<string, unknown>;
  traces: { application: string[]; framework: string[] };
}

/** `meta.debug` */
export interface DebugInfo extends DebugCause {
  causes: DebugCause[];
}

/** The envelope's top-level `meta`. */
export interface ErrorMeta {
  hints?: string[];
  truncated?: boolean;
  requestId?: string;
  debug?: DebugInfo;
  [member: string]: unknown;
}

/** An error as a format or an exceptions app gets it. */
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
