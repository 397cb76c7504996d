import type { AbstractHttpAdapter } from '@nestjs/core';
import { rely } from '../../nest/footing.js';
import { beforeNotFound, replaceVersionFilter, type Next, type RouterHandler } from '../../nest/version-filters.js';
import type { AnyRequest } from '../../platform/exchange.js';
import type { Platform } from '../../platform/platform.js';
import { servesHost } from '../../routing/path-matcher.js';
import type { Route } from '../../routing/route.js';
import { chooseHandler, firstVersion, isWithin } from '../route-versions.js';
import { labelOf, type VersionRouter, type Versions } from './version-router.js';

const PASSED_OVER = Symbol('nestjs-rescue.passed-over');

export type RoutedRequest = AnyRequest & {
  route?: object;
  [PASSED_OVER]?: { handler: RouterHandler<RoutedRequest>; route?: object; params: unknown }[];
};

/**
 * For a router that tries one handler after another. A handler passes on a version that it does not serve. If no
 * other route takes the request, it comes back to that handler, whose first step then says what is wrong.
 */
export class ExpressRouter implements VersionRouter {
  /** By the router's own object for a route. Empty where no handler of that method and path has a version. */
  private readonly rivals = new WeakMap<object, readonly Route[]>();
  private hasFiltered = false;

  constructor(
    adapter: AbstractHttpAdapter,
    private readonly platform: Platform,
    protected readonly versions: Versions,
  ) {
    replaceVersionFilter<RoutedRequest>(adapter, (handler, label) => this.filter(handler, label));
    beforeNotFound(adapter, refuseVersion);
  }

  afterRoutes(): void {
    rely('AbstractHttpAdapter.applyVersionFilter', () => this.hasFiltered);
  }

  private filter(handler: RouterHandler<RoutedRequest>, label: string): RouterHandler<RoutedRequest> {
    this.hasFiltered = true;
    return (request, response, next) => {
      const rivals = this.rivalsFor(request);
      if (rivals.length === 0) return handler(request, response, next);
      const stage = this.versions.stageOf(request);
      const onHost = rivals.filter((route) => servesHost(route, request));
      const chosen = chooseHandler(onHost.length > 0 ? onHost : rivals, stage)!;
      if (labelOf(chosen) !== label) return next();
      if (isWithin(chosen, stage)) return handler(request, response, next);
      (request[PASSED_OVER] ??= []).push({ handler, route: request.route, params: request.params });
      return next();
    };
  }

  private rivalsFor(request: RoutedRequest): readonly Route[] {
    const { route } = request;
    if (!route) return [];
    let rivals = this.rivals.get(route);
    if (!rivals) {
      const attempt = this.platform.routeAttempt(request);
      const all = attempt ? this.versions.routes.at(attempt.method, attempt.path) : [];
      this.rivals.set(route, (rivals = all.some(firstVersion) ? all : []));
    }
    return rivals;
  }
}

/** A handler that is bound to another host passes the request on once more. */
function refuseVersion(request: RoutedRequest, response: unknown, next: Next): unknown {
  const passed = request[PASSED_OVER]?.shift();
  if (!passed) return next();
  Object.assign(request, { route: passed.route, params: passed.params });
  return passed.handler(request, response, (error) => (error ? next(error) : refuseVersion(request, response, next)));
}
