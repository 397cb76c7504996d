import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import { isObject } from '../support/objects.js';

/** Whether a body may follow the headers. Over HTTP/2 it needs neither `Content-Length` nor `Transfer-Encoding`. */
export function hasBody(request: IncomingMessage | Http2ServerRequest): boolean {
  const { headers } = request;
  if (headers['content-length'] !== undefined) return Number(headers['content-length']) > 0;
  if (request.readableEnded && !request.readableDidRead) return false;
  return 'stream' in request ? !request.stream.endAfterHeaders : headers['transfer-encoding'] !== undefined;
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
