import type { PlatformRequest } from '../../platform/exchange.js';

// Shared by the ES module and the CommonJS build, which may meet in one app.
const REQUESTS = Symbol.for('nestjs-rescue.requests');
const requests = ((globalThis as { [REQUESTS]?: WeakMap<object, object> })[REQUESTS] ??= new WeakMap());

/**
 * The request that an object is being validated for: `requestOf(args.object)` in a custom constraint, and
 * `requestOf(object)` in a `@ValidateIf`. It is `undefined` where this module is not the one that validates.
 */
export function requestOf(object: object): PlatformRequest {
  return requests.get(object);
}

export function noteRequest(object: object, request: object | undefined): void {
  if (request) requests.set(object, request);
}
