import { RequestMethod } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import * as builder from '@nestjs/core/middleware/builder.js';
import { orUndefined } from '../support/objects.js';
import { exported, relyOnMembers, wrap } from './footing.js';

const MiddlewareBuilder = exported(builder, 'MiddlewareBuilder');

export interface MountPoint {
  /** `undefined` for all methods. */
  method: string | undefined;
  /** With the global prefix and the version. */
  pattern: string;
}

/** One `consumer.apply()` of the app's modules. */
export interface ModuleMiddleware {
  /** As they were given. Nest later hides them behind proxies. */
  functions: unknown[];
  /** `undefined` where Nest does not tell. Ask once the modules are configured. */
  mounts(): { included: MountPoint[]; excluded: MountPoint[] } | undefined;
}

interface RouteInfo {
  path: string;
  method: RequestMethod;
}

interface Builder {
  httpAdapter: object;
  routeInfoPathExtractor: { extractPathsFrom(route: RouteInfo): string[] };
  build(): { forRoutes: RouteInfo[] }[];
}

interface ConfigProxy {
  forRoutes: (...routes: unknown[]) => unknown;
  getExcludedRoutes(): RouteInfo[];
}

type Apply = (this: Builder, ...middleware: unknown[]) => ConfigProxy;

const appliedByAdapter = new WeakMap<object, ModuleMiddleware[]>();

/** The list fills as the app's modules are configured. */
export function watchModuleMiddleware(adapter: AbstractHttpAdapter): readonly ModuleMiddleware[] {
  const applied: ModuleMiddleware[] = [];
  appliedByAdapter.set(adapter, applied);
  wrap<Apply>(
    MiddlewareBuilder.prototype,
    'MiddlewareBuilder.apply',
    (apply) =>
      function (...middleware) {
        relyOnMembers('MiddlewareBuilder', this, ['httpAdapter']);
        const proxy = apply.call(this, ...middleware);
        appliedByAdapter
          .get(this.httpAdapter)
          ?.push({ functions: middleware.flat(), mounts: watchMounts(this, proxy) });
        return proxy;
      },
  );
  return applied;
}

function watchMounts(consumer: Builder, proxy: ConfigProxy): ModuleMiddleware['mounts'] {
  let routes: RouteInfo[] | undefined;
  const { forRoutes } = proxy;
  proxy.forRoutes = (...given) => {
    const result = forRoutes.apply(proxy, given);
    // By now each controller is a list of its routes.
    routes = orUndefined(() => consumer.build().at(-1)!.forRoutes);
    return result;
  };
  return () =>
    orUndefined(() => ({
      included: routes!.flatMap((route) =>
        consumer.routeInfoPathExtractor.extractPathsFrom(route).map((path) => mountPoint({ ...route, path })),
      ),
      excluded: proxy.getExcludedRoutes().map(mountPoint),
    }));
}

/** A bare path has the method -1, or none. */
function mountPoint({ method, path }: RouteInfo): MountPoint {
  return { method: method === RequestMethod.ALL ? undefined : RequestMethod[method], pattern: path };
}
