import { subscribe } from 'node:diagnostics_channel';
import { isObject, type Dictionary } from '../support/objects.js';
import { isErrorStatus } from '../support/statuses.js';
import { causeChain } from '../support/thrown.js';
import type { Outcome, Recognizer, Reply } from './outcome.js';
import { isSignalTimeout } from './timeouts.js';

const TIMEOUT_CODE = /^(?:ETIMEDOUT|ERR_SOCKET_CONNECTION_TIMEOUT|UND_ERR_(?:CONNECT|HEADERS|BODY)_TIMEOUT)$/;

/** A malformed URL, a wrong option and a cancelled call are not among these: they are the app's own doing. */
const BROKEN_CODES = [
  // The network
  /^E(?:CONN(?:REFUSED|RESET|ABORTED)|NOTFOUND|AI_AGAIN|(?:HOST|NET)(?:UNREACH|DOWN)|ADDRNOTAVAIL|PIPE|PROTO)$/,
  // TLS
  /CERT|^ERR_SSL_|^UNABLE_TO_/,
  // A response that cannot be read
  /^(?:HPE_|Z_|ERR_HTTP2_(?:STREAM|SESSION|GOAWAY|ERROR))/,
  /^ERR_(?:BAD_RESPONSE|BODY_PARSE_FAILURE|READING_RESPONSE_STREAM|(?:FR_)?TOO_MANY_REDIRECTS)$/,
  /^UND_ERR_(?:SOCKET|HEADERS_OVERFLOW|RES_|PRX_)/,
];

export const axios: Recognizer = (error) => {
  const { isAxiosError, response, code, config } = error;
  if (isAxiosError !== true) return undefined;
  const isCutShort = code === 'ERR_CANCELED' && isObject(config) && isObject(config.signal);
  if (code === 'ECONNABORTED' || (isCutShort && isSignalTimeout((config.signal as Dictionary).reason)))
    return 'timeout';
  return (isObject(response) && replyOf(response.status, response.headers, response.data)) || failureIn(error);
};

export const got: Recognizer = (error) => {
  const { options, response, code } = error;
  if (!isObject(options) || !('throwHttpErrors' in options)) return undefined;
  const isAnswered = code === 'ERR_NON_2XX_3XX_RESPONSE' && isObject(response);
  return isAnswered ? replyOf(response.statusCode, response.headers, response.body) : failureIn(error);
};

/** `fetch` throws for no status, so this also knows a `Response` that the app has thrown, or put on an error. */
export const fetch: Recognizer = (error) => {
  if (isResponse(error)) return replyOf(error.status, error.headers);
  if (isResponse(error.response)) return replyOf(error.response.status, error.response.headers, error.body);
  const isFailure = error.name === 'TypeError' && ['fetch failed', 'terminated'].includes(error.message as string);
  return isFailure ? failureIn(error) : undefined;
};

const undiciErrors = new WeakSet<object>();
let isWatching = false;

/** undici passes a socket's error on as it is. Only its diagnostics channel tells that from a database's. */
export function watchUndici(): void {
  if (isWatching) return;
  isWatching = true;
  subscribe('undici:request:error', (message) => {
    if (isObject(message) && isObject(message.error)) undiciErrors.add(message.error);
  });
}

export const undici: Recognizer = (error) => {
  if (!undiciErrors.has(error) && !codeOf(error).startsWith('UND_ERR_')) return undefined;
  return replyOf(error.statusCode, error.headers, error.body) ?? failureIn(error);
};

function replyOf(status: unknown, headers: unknown, body?: unknown): Reply | undefined {
  if (!isErrorStatus(status)) return undefined;
  if (!isObject(headers)) return { status, body };
  const canGet = typeof headers.get === 'function';
  return {
    status,
    body,
    retryAfter: canGet ? (headers as unknown as Headers).get('retry-after') : headers['retry-after'],
  };
}

/** What went wrong below a client's own error. */
function failureIn(error: Dictionary): Outcome | undefined {
  const chain = causeChain(error).filter(isObject);
  if (chain.some((link) => TIMEOUT_CODE.test(codeOf(link)) || isSignalTimeout(link))) return 'timeout';
  return chain.some(isBroken) ? 'broken' : undefined;
}

function isBroken(error: Dictionary): boolean {
  // These two of undici have no code.
  if (error.name === 'HTTPParserError' || error.message === 'redirect count exceeded') return true;
  return BROKEN_CODES.some((pattern) => pattern.test(codeOf(error)));
}

function isResponse(value: unknown): value is Response {
  return Object.prototype.toString.call(value) === '[object Response]';
}

function codeOf({ code }: Dictionary): string {
  return typeof code === 'string' ? code : '';
}
