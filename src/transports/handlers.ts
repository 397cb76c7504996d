import type { HandlerRef } from '../nest/call-handlers.js';
import { readMetadata } from '../support/classes.js';

/** `SongsResolver.song` */
export function handlerNameOf({ type, methodName }: HandlerRef): string {
  return `${type.name}.${methodName}`;
}

/** What a decorator has said on the method, or else on its class. */
export function readHandler<T>(key: string, { method, type }: HandlerRef): T | undefined {
  return readMetadata<T>(key, method) ?? readMetadata<T>(key, type);
}
