import { KafkaContext, MqttContext, NatsContext, RmqContext } from '@nestjs/microservices';
import type { IncomingHttpHeaders } from 'node:http';
import type { HandlerRef } from '../nest/call-handlers.js';
import { patternsOf } from '../nest/rpc-handlers.js';
import { isObject, isRecord, orUndefined } from '../support/objects.js';
import { toJson } from '../support/text.js';
import type { Caller } from '../transports/call-outlet.js';

/** As much of @grpc/grpc-js as is needed here, so that other transports need not install it. */
export interface GrpcCall {
  metadata: { getMap(): object; set(key: string, value: Buffer): void };
  getPath?(): string;
}

/** The call is the third argument, or the only one of a `@GrpcStreamCall`. A payload has no methods to pose with. */
export function grpcCallOf(args: unknown[]): GrpcCall | undefined {
  const isCall = (arg: unknown) => isObject(arg) && typeof arg.sendMetadata === 'function' && isObject(arg.metadata);
  return [args[2], args[0]].find(isCall) as GrpcCall | undefined;
}

/** What the transport knows of one message, besides its payload. */
export function contextOf(args: unknown[]): unknown {
  return grpcCallOf(args) ?? args[1];
}

export function callerOf(args: unknown[]): Caller {
  const grpcCall = grpcCallOf(args);
  const headers = orUndefined(() => toHeaders(grpcCall ? grpcCall.metadata.getMap() : headersOf(args[1])));
  return { request: contextOf(args), headers };
}

function headersOf(context: unknown): unknown {
  if (context instanceof KafkaContext) return context.getMessage().headers;
  if (context instanceof RmqContext) return context.getMessage().properties.headers;
  if (context instanceof MqttContext) return context.getPacket().properties?.userProperties;
  if (context instanceof NatsContext) return Object.fromEntries(context.getHeaders() ?? []);
  // Nest 12 lets a message over TCP or Redis carry some too.
  return (context as { getMetadata?(): unknown } | undefined)?.getMetadata?.();
}

function toHeaders(given: unknown): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(given ?? {}).map(([name, value]) => [name.toLowerCase(), String(value)]));
}

/** For the log. The pattern as it was sent could be any text that a wildcard matches. */
export function patternNameOf(handler: HandlerRef): string {
  const nameOf = (pattern: unknown) => {
    if (isRecord(pattern) && 'rpc' in pattern && 'service' in pattern)
      return `${String(pattern.service)}/${String(pattern.rpc)}`;
    return isObject(pattern) && !(pattern instanceof RegExp) ? toJson(pattern) : String(pattern);
  };
  return patternsOf(handler).map(nameOf).join(',');
}
