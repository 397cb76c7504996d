import type { Exchange } from '../platform/exchange.js';
import { addLasting } from '../platform/lasting-headers.js';
import { slot } from '../platform/slot.js';
import { perRoute, type EntryStep, type Route } from '../routing/route.js';
import { routeExtensions } from './extensions/route-extensions.js';
import { strippedExtension } from './extensions/stripped-url.js';
import { contentTypeOf } from './media-types.js';
import { errorFormat, responseFormat } from './negotiation.js';

export const RESPOND_TO = 'nestjs-rescue:respond-to';
export const TAKES_FORMAT = 'nestjs-rescue:takes-format';

const FORMAT = slot<string>('format');

/** A route's `@RespondTo` formats. */
export const offeredFormats = perRoute((route) => route.read<readonly string[]>(RESPOND_TO));

export function negotiatesFormat(route: Route): boolean {
  return !!offeredFormats(route) || route.takes(TAKES_FORMAT);
}

/** Chooses the response's format on a route with `@RespondTo` or `@ResponseFormat()`. */
export function formatStep(route: Route): EntryStep | undefined {
  if (!negotiatesFormat(route)) return undefined;
  const offered = offeredFormats(route);
  const extensions = routeExtensions(route);
  return (exchange) => {
    const byExtension = extensions.size > 0 && extensions.get(strippedExtension(exchange) ?? '');
    if (byExtension) return FORMAT.set(exchange, byExtension);
    addLasting(exchange, 'Vary', 'Accept');
    FORMAT.set(exchange, offered ? responseFormat(exchange, offered) : errorFormat(exchange, 'json'));
  };
}

export function chosenFormat(exchange: Exchange): string | undefined {
  return FORMAT.get(exchange);
}

/** Gives a `@RespondTo` route's result the type of the chosen format, unless the handler has set one. */
export function labelBody(exchange: Exchange, route: Route, body: unknown): void {
  const format = FORMAT.get(exchange);
  if (format && offeredFormats(route) && isInFormat(body, format) && !exchange.getHeader('Content-Type'))
    exchange.setHeader('Content-Type', contentTypeOf(format));
}

/** Nest sends a string as it is, and an object as JSON. */
function isInFormat(body: unknown, format: string): boolean {
  return typeof body === 'string' || (body !== undefined && /json|problem/.test(format));
}
