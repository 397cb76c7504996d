import type { ErrorHeaders } from '../errors/description.js';
import { statusFailure, type Failure } from '../errors/failure.js';
import { isError, isObject, isPlainObject, isRecord, type Dictionary } from '../support/objects.js';
import { isErrorStatus } from '../support/statuses.js';

/** Members that keep the exchange with an upstream, as in axios, got, ky, superagent, Octokit and the AWS SDK. */
const UPSTREAM_EXCHANGE = ['response', 'request', 'config', 'res', 'rawResponse', '$metadata', '$response'];

/** What other clients and SDKs keep of it. A plain object, such as a rate limiter's body, may have these too. */
const UPSTREAM_TRACES = [
  ...['requestId', 'requestID', 'request_id', 'url', 'options'],
  ...['body', 'responseBody', 'responseHeaders', 'rawType', '__isAuthError', 'clerkError'],
];

/** Headers that a whole response has, and that a middleware would not ask for. */
const UPSTREAM_HEADERS = new Set(['date', 'server', 'connection', 'content-length', 'transfer-encoding']);

/**
 * Middleware and hooks refuse a request with any error that has a 4xx status, as rate limiters and basic and bearer
 * authentication do. Its message was not written for clients.
 */
export function describeMiddlewareError(error: unknown): Failure | undefined {
  if (!isRecord(error)) return undefined;
  const status = [error.status, error.statusCode].find(isErrorStatus);
  if (status === undefined || status >= 500 || isFromUpstream(error)) return undefined;
  return statusFailure(status, error.headers as ErrorHeaders | undefined);
}

/** An upstream's 401 is not this client's fault, and its headers are not for this client. */
function isFromUpstream(error: Dictionary): boolean {
  const { headers, data, meta } = error;
  return (
    UPSTREAM_EXCHANGE.some((name) => isObject(error[name])) ||
    (isError(error) && UPSTREAM_TRACES.some((name) => name in error)) ||
    (isRecord(data) && data.isResponseError === true) ||
    (isRecord(meta) && 'statusCode' in meta) ||
    (isObject(headers) &&
      (!isPlainObject(headers) || Object.keys(headers).some((name) => UPSTREAM_HEADERS.has(name.toLowerCase()))))
  );
}
