import type { IncomingHttpHeaders } from 'node:http';
import { upgradeRequestOf } from '../nest/ws-handlers.js';
import { isNil, isObject } from '../support/objects.js';
import type { Caller } from '../transports/call-outlet.js';

/** What the clients of socket.io and ws have between them. */
interface Client {
  handshake?: { headers?: IncomingHttpHeaders };
  /** Only a plain WebSocket has it. Its `emit` sends nothing. */
  readyState?: number;
  send?(text: string): void;
  emit?(event: string, data: unknown): void;
}

type Ack = (reply: unknown) => void;

const OPEN = 1;

export function callerOf(client: unknown): Caller {
  const handshake = isObject(client)
    ? ((client.handshake ?? upgradeRequestOf(client)) as Client['handshake'])
    : undefined;
  return { request: client, headers: handshake?.headers, httpRequest: handshake?.headers && handshake };
}

/** The callback of a socket.io message whose sender waits for an acknowledgement. */
export function ackOf(args: unknown[]): Ack | undefined {
  return args.find((arg) => typeof arg === 'function') as Ack | undefined;
}

export function emit(client: unknown, event: string, data: unknown): void {
  if (isPlainSocket(client)) send(client, { event, data });
  else (client as Client | undefined)?.emit?.(event, data);
}

/** Sends a result as Nest's adapters send a handler's own. */
export function sendResult(client: unknown, result: unknown, ack: Ack | undefined): void {
  if (isNil(result)) return;
  if (isPlainSocket(client)) send(client, result);
  else if (isObject(result) && result.event) emit(client, result.event as string, result.data);
  else ack?.(result);
}

function isPlainSocket(client: unknown): client is Required<Client> {
  return isObject(client) && typeof client.readyState === 'number' && typeof client.send === 'function';
}

function send(client: Required<Client>, message: unknown): void {
  if (client.readyState === OPEN) client.send(JSON.stringify(message));
}
