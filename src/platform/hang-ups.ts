import type { Http2ServerResponse } from 'node:http2';
import { isObject } from '../support/objects.js';
import { causeChain, givenNameOf } from '../support/thrown.js';
import type { Exchange } from './exchange.js';

/** What Node's streams raise when one of them is gone. */
const STREAM_CODES = new Set<unknown>([
  'ERR_STREAM_PREMATURE_CLOSE',
  'ERR_STREAM_UNABLE_TO_PIPE',
  'ERR_STREAM_DESTROYED',
  'ERR_HTTP2_INVALID_STREAM',
]);

const ABORT_MESSAGE = /^(?:aborted|premature close|request (?:aborted|closed))$/i;

/** A call that the app has tied to the request with an `AbortSignal`. The second is axios's. */
const CANCELLATIONS = new Set<unknown>(['AbortError', 'CanceledError']);

/**
 * Whether an error only says that the client has left. Both must hold: a source that breaks off raises the same errors
 * as a client that does, and a bug stays a bug when nobody waits for its answer.
 */
export function isHangUp(error: unknown, exchange: Exchange): boolean {
  const { raw } = exchange;
  const { stream } = raw as Partial<Pick<Http2ServerResponse, 'stream'>>;
  const connection = stream ?? raw.socket ?? raw.req?.socket;
  if (!connection?.destroyed && !stream?.closed && !connection?.readableEnded) return false;

  const chain = causeChain(error);
  // The server's own `destroy()` neither reads the connection's end nor has it fail by itself.
  const hasClientLeft = stream
    ? stream.aborted && !chain.includes(stream.errored)
    : !raw.writableEnded && !raw.errored && (connection.readableEnded || !!connection.errored);
  if (!hasClientLeft || chain.some((link) => givenNameOf(link) === 'TimeoutError')) return false;
  return chain.some((link) => link === connection.errored || isBreakOff(link));
}

function isBreakOff(error: unknown): boolean {
  return (
    isObject(error) && (STREAM_CODES.has(error.code) || CANCELLATIONS.has(givenNameOf(error)) || isAbortError(error))
  );
}

/** What Node, Express, its parsers, Fastify and multer raise for a body that has stopped halfway. */
export function isAbortError(error: unknown): boolean {
  return isObject(error) && typeof error.message === 'string' && ABORT_MESSAGE.test(error.message);
}
