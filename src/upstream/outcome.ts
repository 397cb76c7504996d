import type { Dictionary } from '../support/objects.js';

/** What an upstream has answered. Nothing in it is checked yet. */
export interface Reply {
  status: number;
  retryAfter?: unknown;
  /** Parsed, or as text or bytes. */
  body?: unknown;
}

/** How a call to another service has ended. `broken`: it could not be reached, broke off or made no sense. */
export type Outcome = 'timeout' | 'broken' | Reply;

/** Knows the errors of one client by their shape, since the package depends on none of them. */
export type Recognizer = (error: Dictionary) => Outcome | undefined;
