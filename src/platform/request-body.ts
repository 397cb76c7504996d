import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';

/** Whether a body may follow the headers. Over HTTP/2 it needs neither `Content-Length` nor `Transfer-Encoding`. */
export function hasBody(request: IncomingMessage | Http2ServerRequest): boolean {
  const { headers } = request;
  if (headers['content-length'] !== undefined) return Number(headers['content-length']) > 0;
  return 'stream' in request ? !request.stream.endAfterHeaders : headers['transfer-encoding'] !== undefined;
}
