import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import { isObject, isPlainObject } from '../support/objects.js';
import type { AnyRequest } from './exchange.js';

/** Whether a body may follow the headers. Over HTTP/2 it needs neither `Content-Length` nor `Transfer-Encoding`. */
export function hasBody(request: IncomingMessage | Http2ServerRequest): boolean {
  const { headers } = request;
  if (headers['content-length'] !== undefined) return Number(headers['content-length']) > 0;
  if (request.readableEnded && !request.readableDidRead) return false;
  return 'stream' in request ? !request.stream.endAfterHeaders : headers['transfer-encoding'] !== undefined;
}

/** What a parser has made of the body. Express 4 has `{}` also for a body that nothing has read. */
export function parsedBodyOf(request: AnyRequest): unknown {
  const { body, app, _body: isParsed, readableDidRead } = request as AnyRequest & Express4Request;
  const isUnread = app?.lazyrouter && !isParsed && !readableDidRead;
  return isUnread && isPlainObject(body) && Object.keys(body).length === 0 ? undefined : body;
}

interface Express4Request {
  app?: { lazyrouter?: unknown };
  _body?: boolean;
  readableDidRead?: boolean;
}

/** Matches `application/merge-patch+json` and the like, up to the parameters. */
export const SUFFIXED_JSON = /^\s*application\/[\w!#$&^.+-]+\+json(?=\s*(?:;|$))/i;

// Not a member of the error, where a logger would find it.
const refusedBodies = new WeakMap<object, string | Buffer>();

export function noteRefusedBody(error: unknown, body: string | Buffer): void {
  if (isObject(error)) refusedBodies.set(error, body);
}

/** The text that a parser has refused with this error. */
export function refusedTextOf(error: Error & { body?: unknown }): string | undefined {
  const body = refusedBodies.get(error)?.toString() ?? error.body;
  return typeof body === 'string' ? body : undefined;
}
