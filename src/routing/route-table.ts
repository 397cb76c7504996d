import type { ApplicationConfig } from '@nestjs/core';
import type { ControllerRef } from '../nest/container.js';
import { haveSameMethodAndPath, isRouteMethod, methodsOf } from '../nest/route-metadata.js';
import { boundedCache } from '../support/bounded-cache.js';
import { readMetadata } from '../support/classes.js';
import { groupBy } from '../support/objects.js';
import { pathMatcher, type PathMatch } from './path-matcher.js';
import { fitsPattern, patternSegments, segmentsOf, shapeOf } from './path-patterns.js';
import { Route } from './route.js';

/** Whether a request may be headed for certain routes, before the router has said. */
export type RouteTest = (method: string, path: string) => boolean;

/** All HTTP routes of one app. */
export class RouteTable {
  readonly all: Route[];
  private readonly byHandler = new Map<unknown, WeakMap<object, Route | undefined>>();
  private readonly shapeOf = boundedCache(shapeOf);
  private byPrototype?: Map<unknown, unknown>;
  private byPattern?: Map<string, Route[]>;
  private matcher?: (path: string) => PathMatch[];

  constructor(
    readonly controllers: ControllerRef[],
    config: ApplicationConfig,
  ) {
    this.all = controllers.flatMap((controller) =>
      methodsOf(controller.type)
        .filter(([, handler]) => isRouteMethod(handler))
        .map(([name, handler]) => new Route(controller, name, handler, config)),
    );
    for (const [type, routes] of groupBy(this.all, (route) => [route.controller.type])) {
      this.byHandler.set(type, new WeakMap(routes.map((route) => [route.handler, route])));
    }
  }

  /** By its prototype, because a mixin helper may have overwritten `constructor`. */
  classOf(controller: object): unknown {
    this.byPrototype ??= new Map(this.controllers.map(({ type }) => [type.prototype as unknown, type]));
    return this.byPrototype.get(Object.getPrototypeOf(controller)) ?? controller.constructor;
  }

  find(controller: unknown, handler: { name: string }): Route | undefined {
    const known = this.byHandler.get(controller);
    let route = known?.get(handler);
    if (known && !route && !known.has(handler)) {
      route = this.wrappedBy(controller, handler);
      known.set(handler, route);
    }
    return route;
  }

  /** The routes that share a method and a pattern. */
  at(method: string, pattern: string): readonly Route[] {
    this.byPattern ??= groupBy(this.all, (route) => route.paths.map((path) => `${route.method} ${shapeOf(path)}`));
    return this.byPattern.get(`${method} ${this.shapeOf(pattern)}`) ?? [];
  }

  /** The routes of any method that a request's path fits, the most exact first. */
  matching(path: string): PathMatch[] {
    return (this.matcher ??= pathMatcher(this.all))(path);
  }

  testFor(isOfKind: (route: Route) => boolean): RouteTest {
    let patterns: { method: string; segments: string[] }[] | undefined;
    return (method, path) => {
      patterns ??= this.all
        .filter(isOfKind)
        .flatMap(({ method, paths }) => paths.map((pattern) => ({ method, segments: patternSegments(pattern) })));
      if (patterns.length === 0) return false;
      const methods = [method === 'HEAD' ? 'GET' : method, method, 'ALL'];
      const given = segmentsOf(path, '/');
      return patterns.some((pattern) => methods.includes(pattern.method) && fitsPattern(pattern.segments, given));
    };
  }

  /** Instrumentation wraps handlers, and copies name and metadata. Only our decorators may tell two routes apart. */
  private wrappedBy(controller: unknown, wrapper: { name: string }): Route | undefined {
    const alike = this.all.filter(
      ({ controller: { type }, handler }) =>
        type === controller && handler.name === wrapper.name && haveSameMethodAndPath(handler, wrapper),
    );
    return alike.length === 1 ? alike[0] : alike.find(({ handler }) => haveSameDecorators(handler, wrapper));
  }
}

function haveSameDecorators(a: object, b: object): boolean {
  return [a, b]
    .flatMap((handler): unknown[] => Reflect.getMetadataKeys(handler))
    .every(
      (key) =>
        typeof key !== 'string' || !key.startsWith('nestjs-rescue:') || readMetadata(key, a) === readMetadata(key, b),
    );
}
