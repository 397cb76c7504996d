import { isHttpException } from '../errors/http-exception.js';
import type { Exchange } from '../platform/exchange.js';
import { slot } from '../platform/slot.js';
import type { Route } from './route.js';

const ROUTE = slot<Route>('route');

export function noteRoute(exchange: Exchange, route: Route): void {
  ROUTE.set(exchange, route);
}

/** `undefined` until a request has reached a route. */
export function routeOf(exchange: Exchange): Route | undefined {
  return ROUTE.get(exchange);
}

/** Whether an error is Nest's own for a request that no route matches. */
export function isUnknownRoute(error: unknown, { method, url }: Exchange): boolean {
  return isHttpException(error) && error.getStatus() === 404 && error.message === `Cannot ${method} ${url}`;
}
