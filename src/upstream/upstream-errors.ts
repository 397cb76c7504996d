import type { ErrorDescription, ErrorMapper } from '../errors/description.js';
import { isHttpException } from '../errors/http-exception.js';
import { isObject } from '../support/objects.js';
import { aStatus, listOf, shape } from '../support/option-checks.js';
import { toErrorStatus, type Status } from '../support/statuses.js';
import { causeChain } from '../support/thrown.js';
import { clientProxy } from './client-proxy.js';
import { forwardable } from './forwarding.js';
import { grpc } from './grpc.js';
import { axios, fetch, got, undici, watchUndici } from './http-clients.js';
import type { Outcome, Reply } from './outcome.js';
import { timeouts } from './timeouts.js';

export interface UpstreamErrorsOptions {
  /** The statuses to pass on with their entries, where the upstream answers in this module's shape. Default none. */
  forward?: readonly Status[];
}

const RECOGNIZERS = [axios, got, fetch, undici, grpc, clientProxy, timeouts];

/** Seconds, or a date as RFC 9110 has senders write it. */
const RETRY_AFTER = /^(?:\d{1,10}|[A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d GMT)$/;

/** A mapper for failed calls to other services: `mappers: [upstreamErrors()]`. */
export function upstreamErrors(options: UpstreamErrorsOptions = {}): ErrorMapper {
  shape({ forward: listOf(aStatus) })(options, 'upstreamErrors');
  const forward = (options.forward ?? []).map(toErrorStatus);
  watchUndici();
  return (error) => {
    const outcome = recognize(error);
    if (typeof outcome === 'string') return { status: outcome === 'timeout' ? 504 : 502 };
    return outcome && describe(outcome, forward);
  };
}

function recognize(thrown: unknown): Outcome | undefined {
  for (const error of causeChain(thrown).filter(isObject)) {
    // The app has already said how to answer, whatever it keeps as the cause.
    if (isHttpException(error)) return undefined;
    for (const recognizer of RECOGNIZERS) {
      const outcome = recognizer(error);
      if (outcome) return outcome;
    }
  }
  return undefined;
}

function describe({ status, retryAfter, body }: Reply, forward: number[]): ErrorDescription | undefined {
  const isBusy = status === 429 || status === 503;
  const canWait = isBusy && typeof retryAfter === 'string' && RETRY_AFTER.test(retryAfter);
  const headers = canWait ? { 'Retry-After': retryAfter } : undefined;
  const forwarded = forward.includes(status) && forwardable(body);
  if (forwarded) return { status, headers, ...forwarded };
  if (isBusy) return { status: 503, headers };
  // A 4xx refuses a request that the app itself has made, so it is a bug like any other.
  return status >= 500 ? { status: 502 } : undefined;
}
