import type { AbstractHttpAdapter } from '@nestjs/core';
import { rely } from '../../nest/footing.js';
import { nodeRouterOf, routerLike, type NodeRouter as Router } from '../../nest/node-router.js';
import type { RouterHandler } from '../../nest/version-filters.js';
import type { Platform } from '../../platform/platform.js';
import { servesAmong } from '../route-versions.js';
import { ExpressRouter, type RoutedRequest } from './express.router.js';
import type { Versions } from './version-router.js';

const PROGRESS = Symbol('nestjs-rescue.routing-progress');

type Request = RoutedRequest & { [PROGRESS]?: 'matched' | 'rerouted' };

interface Registration {
  method: string | null;
  path: string;
  handler: RouterHandler<Request>;
  /** The stages in which no handler serves this method and path. */
  gaps: number[];
}

/**
 * `@nestjs/platform-node` tries the most exact path first, and then the others in the order of the source. So where
 * that path is not in the requested version, a router that lacks it has to find the next most exact one.
 */
export class NodeRouter extends ExpressRouter {
  private readonly router: Router<Request>;
  private readonly registrations: Registration[] = [];
  private readonly byStage = new Map<number, Router<Request>>();

  constructor(adapter: AbstractHttpAdapter, platform: Platform, versions: Versions) {
    super(adapter, platform, versions);
    const router = (this.router = nodeRouterOf<Request>(adapter));
    const register = router.route.bind(router);
    router.route = (method, path, handler) => {
      const registration = { method, path, handler, gaps: this.gapsOf(method ?? 'ALL', path) };
      this.registrations.push(registration);
      return register(method, path, this.rerouting(registration));
    };
  }

  override afterRoutes(): void {
    super.afterRoutes();
    Reflect.deleteProperty(this.router, 'route');
    rely('NodeRouter.route', () => this.registrations.length > 0);
  }

  private gapsOf(method: string, path: string): number[] {
    const rivals = this.versions.routes.at(method, path);
    if (rivals.length === 0) return [];
    return this.versions.stages.filter((stage) => !rivals.some((route) => servesAmong(route, rivals, stage)));
  }

  private rerouting({ handler, gaps }: Registration): RouterHandler<Request> {
    return (request, response, next) => {
      const exists = gaps.length === 0 || !gaps.includes(this.versions.stageOf(request));
      // The other router has tried all that exist.
      if (exists && request[PROGRESS] === 'rerouted') return next();
      if (exists || request[PROGRESS]) {
        request[PROGRESS] ??= 'matched';
        return handler(request, response, next);
      }
      request[PROGRESS] = 'rerouted';
      const { route, params } = request;
      return this.routerFor(this.versions.stageOf(request)).handle(request, response, (error) =>
        error ? next(error) : handler(Object.assign(request, { route, params }), response, next),
      );
    };
  }

  private routerFor(stage: number): Router<Request> {
    let router = this.byStage.get(stage);
    if (!router) {
      this.byStage.set(stage, (router = routerLike(this.router)));
      for (const { method, path, handler, gaps } of this.registrations)
        if (!gaps.includes(stage)) router.route(method, path, handler);
    }
    return router;
  }
}
