import type { ApplicationConfig } from '@nestjs/core';
import type { ControllerRef } from '../platform/nest-container.js';
import { matchesPattern, shapeOf } from './path-patterns.js';
import type { Route } from './route.js';
import { isSameHandler, scanRoutes } from './scan-routes.js';

/** All HTTP routes of one app. */
export class RouteTable {
  readonly all: Route[];
  private readonly byPattern = new Map<string, Route[]>();
  private readonly shapes = new Map<string, string>();
  private readonly byHandler = new Map<unknown, WeakMap<object, Route | undefined>>();

  constructor(controllers: ControllerRef[], config: ApplicationConfig) {
    this.all = controllers.flatMap((controller) => scanRoutes(controller, config));
    for (const route of this.all) {
      this.byHandler.set(
        route.controller.type,
        (this.byHandler.get(route.controller.type) ?? new WeakMap()).set(route.handler, route),
      );
      for (const key of new Set(route.paths.map((path) => `${route.method} ${shapeOf(path)}`))) {
        this.byPattern.set(key, [...(this.byPattern.get(key) ?? []), route]);
      }
    }
    for (const rivals of this.byPattern.values()) {
      if (rivals.some((route) => route.since !== undefined)) for (const route of rivals) route.isVersionAware = true;
    }
  }

  find(controller: unknown, handler: { name: string }): Route | undefined {
    const known = this.byHandler.get(controller);
    if (known && !known.has(handler)) {
      known.set(
        handler,
        this.all.find((route) => route.controller.type === controller && isSameHandler(route.handler, handler)),
      );
    }
    return known?.get(handler);
  }

  /** The routes that share a method and a pattern. */
  at(method: string, pattern: string): readonly Route[] {
    let shape = this.shapes.get(pattern);
    if (shape === undefined) this.shapes.set(pattern, (shape = shapeOf(pattern)));
    return this.byPattern.get(`${method} ${shape}`) ?? [];
  }

  /** Whether a request may be headed for a route of some kind, before the router has said. */
  leadsTo(method: string, path: string, isOfKind: (route: Route) => boolean): boolean {
    const methods = [method === 'HEAD' ? 'GET' : method, method, 'ALL'];
    return this.all.some(
      (route) =>
        isOfKind(route) &&
        methods.includes(route.method) &&
        route.paths.some((pattern) => matchesPattern(pattern, path)),
    );
  }
}
