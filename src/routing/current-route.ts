import { isHttpException } from '../errors/http-exception.js';
import type { ScopedListener } from '../nest/scoped-handlers.js';
import { Exchange } from '../platform/exchange.js';
import { slot } from '../platform/slot.js';
import type { Class } from '../support/classes.js';
import type { Route } from './route.js';

const ROUTE = slot<Route>('route');
const SCOPED = slot<{ controller: Class; methodName: string }>('scoped-controller');

export function noteRoute(exchange: Exchange, route: Route): void {
  ROUTE.set(exchange, route);
}

/** `undefined` until a request has reached a route. */
export function routeOf(exchange: Exchange): Route | undefined {
  return ROUTE.get(exchange);
}

export const noteScopedController: ScopedListener = (request, response, controller, methodName) =>
  SCOPED.set(Exchange.of(request, response), { controller: controller as Class, methodName });

/** The request-scoped controller that the router has chosen, also where Nest has failed to build it. */
export function scopedControllerOf(exchange: Exchange): Class | undefined {
  return SCOPED.get(exchange)?.controller;
}

/** `SongsController.show` */
export function routeNameOf(exchange: Exchange): string | undefined {
  const scoped = SCOPED.get(exchange);
  return routeOf(exchange)?.name ?? (scoped && `${scoped.controller.name}.${scoped.methodName}`);
}

/** Whether an error is Nest's own for a request that no route matches. */
export function isUnknownRoute(error: unknown, { method, url }: Exchange): boolean {
  return isHttpException(error) && error.getStatus() === 404 && error.message === `Cannot ${method} ${url}`;
}
