import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { Exchange } from '../platform/exchange.js';

export type RouteEntry = (exchange: Exchange, controller: unknown, handler: { name: string }) => void;

/** The first guard of the app. It keeps nobody out: it tells the rest of the module which route a request has reached. */
export class RouteGuard implements CanActivate {
  constructor(private readonly enter: RouteEntry) {}

  canActivate(context: ExecutionContext): boolean {
    const [request, response] = context.getArgs<unknown[]>();
    if (context.getType() === 'http' && Exchange.isResponse(response)) {
      this.enter(Exchange.of(request, response), context.getClass(), context.getHandler());
    }
    return true;
  }
}
