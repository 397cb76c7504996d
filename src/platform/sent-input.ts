import type { AnyRequest, PlatformRequest } from './exchange.js';

export type InputName = 'body' | 'query' | 'params';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- as each platform types them */
export type SentInput = Record<InputName, any>;

// On the request, and by a shared symbol, as the ES module and the CommonJS build may meet in one app.
const SENT = Symbol.for('nestjs-rescue.sent');

type Carrier = AnyRequest & { [SENT]?: Partial<SentInput> };

/** The body, query and path parameters as the platform parsed them, before the module read their spelling. */
export function asSent(request: PlatformRequest): SentInput {
  // The body first: one that an interceptor has parsed is read when it is first asked for.
  const { body, query, params, [SENT]: sent } = request as Carrier;
  return { body, query, params, ...sent };
}

/** Puts a value on the request. Express 5 has only a getter for the query, which parses the URL again each time. */
export function setInput(request: AnyRequest, name: InputName, value: unknown): void {
  if (!Reflect.set(request, name, value))
    Reflect.defineProperty(request, name, { value, writable: true, enumerable: true, configurable: true });
}

export function noteSent(request: Carrier, name: InputName, sent: unknown): void {
  (request[SENT] ??= {})[name] = sent;
}
