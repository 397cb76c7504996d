import { chosenFormat, negotiatesFormat } from '../formats/route-formats.js';
import type { AnyRequest, PlatformRequest } from '../platform/exchange.js';
import type { EntryStep, Route } from '../routing/route.js';
import { decidingVersion } from '../versioning/version-header.js';

// On the request and not in a slot, because Fastify's request does not lead to its response.
const VARIANT = Symbol.for('nestjs-rescue.variant');

type Carrier = { raw?: Carrier; [VARIANT]?: string };

/**
 * What the answer to a request depends on besides its URL, as a short text for a cache key: `v2`, `json` or `v2,json`.
 * It is empty on a route with neither versions nor formats, and before the request has reached its route.
 */
export function variantOf(request: PlatformRequest): string {
  const carrier = request as Carrier | undefined;
  return (carrier?.raw ?? carrier)?.[VARIANT] ?? '';
}

/** Comes after the steps that choose the version and the format. */
export function variantStep(route: Route, readsVersion: boolean): EntryStep | undefined {
  if (!readsVersion && !negotiatesFormat(route)) return undefined;
  return (exchange) => {
    const [version, format] = [decidingVersion(exchange), chosenFormat(exchange)];
    const request: AnyRequest = exchange.request;
    ((request.raw ?? request) as Carrier)[VARIANT] =
      version === undefined ? (format ?? '') : format ? `v${version},${format}` : `v${version}`;
  };
}
