import type { IncomingHttpHeaders } from 'node:http';
import { Exchange } from '../platform/exchange.js';
import { isObject, type Dictionary } from '../support/objects.js';
import type { Caller } from '../transports/call-outlet.js';

/** Apollo's context on Fastify has only the request, and that does not know its reply. */
const replies = new WeakMap<object, unknown>();

const failedRequests = new WeakSet<object>();

/** Catches what the app's `context` function throws, which a driver would send with its text. */
export function guardContext(context: unknown, answer: (error: unknown, caller: Caller) => unknown): unknown {
  if (typeof context !== 'function') return context;
  return async function (this: unknown, ...args: unknown[]) {
    const given = membersOf(args[0]);
    // Mercurius asks for a context again to answer the error, and gives up if that fails too.
    if (failedRequests.has(given)) return {};
    if (isResponse(args[1])) replies.set(given, args[1]);
    try {
      return (await context.apply(this, args)) as unknown;
    } catch (thrown) {
      const isMercurius = 'graphql' in Object(given.server);
      if (isMercurius) failedRequests.add(given);
      try {
        return await answer(thrown, callerOf('headers' in given ? { req: given } : given));
      } catch (error) {
        throw isMercurius ? withStatus(error) : error;
      }
    }
  };
}

/** Fastify has always sent this error with its own status. Mercurius reads one only from what is no `GraphQLError`. */
function withStatus(error: unknown): unknown {
  const { message, extensions } = membersOf(error);
  const { status } = membersOf(extensions);
  return typeof status === 'number'
    ? Object.assign(new Error(String(message)), { extensions, statusCode: status })
    : error;
}

/** Finds the HTTP request, or a subscription's handshake, where the drivers put it in a context. */
export function httpRequestOf(context: unknown): Dictionary | undefined {
  const { req, request, reply, extra } = membersOf(context);
  const handshakes = [extra, membersOf(req).extra].map((holder) => membersOf(holder).request);
  return [membersOf(reply).request, req, request, ...handshakes]
    .map(membersOf)
    .find(({ headers }) => isObject(headers));
}

export function callerOf(context: unknown): Caller {
  const { req, reply } = membersOf(context);
  const httpRequest = httpRequestOf(context);
  if (!httpRequest) return { request: req };
  const response = [reply, httpRequest.res, replies.get(httpRequest)].find(isResponse);
  return {
    request: httpRequest,
    httpRequest,
    headers: httpRequest.headers as IncomingHttpHeaders,
    exchange: response ? Exchange.of(httpRequest, response) : undefined,
  };
}

function isResponse(value: unknown): boolean {
  return typeof membersOf(membersOf(value).raw ?? value).writeHead === 'function';
}

function membersOf(value: unknown): Dictionary {
  return isObject(value) ? value : {};
}
