import { MethodNotAllowedException } from '@nestjs/common';
import type { AnyRequest, Exchange } from '../platform/exchange.js';
import { withoutStack } from '../support/stack.js';
import { isUnknownRoute, routeOf } from './current-route.js';
import { servesHost, servesMethod, type PathMatch } from './path-matcher.js';
import type { Route } from './route.js';

/** The value of `Allow` for the routes of one path. */
function allowedMethods(routes: readonly Route[]): string {
  const methods = routes.flatMap(({ method }) => (method === 'GET' ? [method, 'HEAD'] : method));
  return [...new Set(methods)].sort().join(', ');
}

/** Tells a wrong method from an unknown path. */
export class WrongMethods {
  constructor(
    private readonly matching: (path: string) => PathMatch[],
    private readonly exists: (match: PathMatch, request: AnyRequest) => boolean,
  ) {}

  readonly isKnownPath = (path: string): boolean => this.matching(path).length > 0;

  /** The 405 that takes the place of the router's 404, with `Allow` set on the response. */
  refusalFor(error: unknown, exchange: Exchange): MethodNotAllowedException | undefined {
    if (routeOf(exchange) || exchange.hasResponded || !isUnknownRoute(error, exchange)) return undefined;
    const routes = this.matching(exchange.path)
      .filter((match) => servesHost(match.route, exchange.request) && this.exists(match, exchange.request))
      .map(({ route }) => route);
    // Where the method has a route, the router has refused the request for another reason.
    if (routes.length === 0 || routes.some((route) => servesMethod(route, exchange.method))) return undefined;
    exchange.setHeader('Allow', allowedMethods(routes));
    return withoutStack(() => new MethodNotAllowedException());
  }
}
