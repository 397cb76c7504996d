import type { Exchange, PlatformRequest, PlatformResponse } from '../platform/exchange.js';
import { clearSuccessHeaders } from '../platform/headers.js';

/** The second argument of a `@Rescue` handler. For a resolver or a message it has only `request`. */
export interface RescueContext {
  request: PlatformRequest;
  response: PlatformResponse;
  redirect(url: string, status?: number): void;
  /** Redirects to the `Referer` if that has this request's origin, and else to `fallback`. */
  redirectBack(fallback: string, status?: number): void;
}

export function rescueContext(exchange: Exchange): RescueContext {
  const redirect = (url: string, status = 302) => {
    clearSuccessHeaders(exchange);
    exchange.setHeader('Location', url.replaceAll(' ', '%20'));
    exchange.send(status);
  };
  return {
    request: exchange.request,
    response: exchange.response,
    redirect,
    redirectBack: (fallback, status) => redirect(sameOriginReferer(exchange) ?? fallback, status),
  };
}

function sameOriginReferer(exchange: Exchange): string | undefined {
  const referer = exchange.header('referer');
  const { protocol } = exchange.request;
  const base = exchange.origin;
  if (!referer || !URL.canParse(referer, base)) return undefined;
  const url = new URL(referer, base);
  // A blob: URL has the origin of the URL inside it.
  return url.origin === new URL(base).origin && url.protocol === `${protocol}:` ? url.href : undefined;
}
