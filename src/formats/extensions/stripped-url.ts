import type { IncomingMessage } from 'node:http';
import type { AnyRequest, Exchange } from '../../platform/exchange.js';

// On the request and not in a slot, because no exchange exists this early.
const STRIPPED = Symbol.for('nestjs-rescue.stripped-extension');

type Carrier = Pick<IncomingMessage, 'url'> & {
  originalUrl?: string;
  [STRIPPED]?: { suffix: string; isRestored?: boolean };
};

export function pathOfUrl(url: string): string {
  return url.split(/[?#]/, 1)[0];
}

export function isStripped(request: Carrier): boolean {
  return STRIPPED in request;
}

/** @param suffix The end of the request's path, from its dot. */
export function stripExtension(request: Carrier, suffix: string): void {
  request[STRIPPED] = { suffix };
  changePath(request, (path) => (path.endsWith(suffix) ? path.slice(0, -suffix.length) : path));
}

/**
 * Puts the extension back once the router is done, so that a cache's key or a signature has the URL as it was sent.
 * Returns whether it was off, which it is not for a second route that the first has passed the request on to.
 */
export function restoreExtension(exchange: Exchange): boolean {
  const request = carrierOf(exchange.request);
  const stripped = request[STRIPPED];
  if (!stripped || stripped.isRestored) return false;
  changePath(request, (path) => path + stripped.suffix);
  return (stripped.isRestored = true);
}

/** The extension that was taken off a request's path, in lower case and without its dot. */
export function strippedExtension(exchange: Exchange): string | undefined {
  return carrierOf(exchange.request)[STRIPPED]?.suffix.slice(1).toLowerCase();
}

function carrierOf(request: AnyRequest): Carrier {
  return request.raw ?? request;
}

function changePath(request: Carrier, change: (path: string) => string): void {
  for (const member of ['originalUrl', 'url'] as const) {
    const url = request[member];
    if (url === undefined) continue;
    const path = pathOfUrl(url);
    request[member] = change(path) + url.slice(path.length);
  }
}
