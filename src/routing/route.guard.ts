import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { Exchange } from '../platform/exchange.js';

export type RouteEntry = (exchange: Exchange, controller: unknown, handler: { name: string }) => void;

/** The first guard of the app. It keeps nobody out: it tells the rest of the module which route a request has reached. */
export class RouteGuard implements CanActivate {
  constructor(private readonly enter: RouteEntry) {}

  canActivate(context: ExecutionContext): boolean {
    const exchange = Exchange.ofHost(context);
    if (exchange) this.enter(exchange, context.getClass(), context.getHandler());
    return true;
  }
}
