import type { IncomingHttpHeaders } from 'node:http';
import { Exchange } from '../platform/exchange.js';
import { isObject, isThenable, type Dictionary } from '../support/objects.js';
import type { Caller } from '../transports/call-outlet.js';

/** Apollo's context on Fastify has only the request, and that does not know its reply. */
const replies = new WeakMap<object, unknown>();

/** Catches what the app's `context` function throws, which a driver would send with its text. */
export function guardContext(context: unknown, answer: (error: unknown, caller: Caller) => unknown): unknown {
  if (typeof context !== 'function') return context;
  return function (this: unknown, ...args: unknown[]) {
    const [given, reply] = args;
    if (isObject(given) && isResponse(reply)) replies.set(given, reply);
    const fail = (error: unknown) =>
      answer(error, callerOf(isObject(given) && 'headers' in given ? { req: given } : given));
    try {
      const result: unknown = context.apply(this, args);
      return isThenable(result) ? result.then(undefined, fail) : result;
    } catch (error) {
      return fail(error);
    }
  };
}

/** Finds the HTTP request, or a subscription's handshake, where the drivers put it in a context. */
export function callerOf(context: unknown): Caller {
  const { req, request, reply, extra } = membersOf(context);
  const places = [
    membersOf(reply).request,
    req,
    request,
    membersOf(extra).request,
    membersOf(membersOf(req).extra).request,
  ];
  const httpRequest = places.map(membersOf).find(({ headers }) => isObject(headers));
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
