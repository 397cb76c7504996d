import { VersioningType, type VersioningOptions } from '@nestjs/common';
import type { AbstractHttpAdapter, ApplicationConfig } from '@nestjs/core';
import { ownNestVersion, setNestVersion } from '../nest/route-metadata.js';
import type { AnyRequest } from '../platform/exchange.js';
import type { Platform } from '../platform/platform.js';
import type { RouteTable } from '../routing/route-table.js';
import { readMetadata } from '../support/classes.js';
import { API_VERSION, firstVersion, lastVersion, NO_VERSION, versionedRoutes } from './route-versions.js';
import { ExpressRouter } from './routers/express.router.js';
import { FastifyRouter } from './routers/fastify.router.js';
import { NodeRouter } from './routers/node.router.js';
import { UNVERSIONED, type VersionRouter, type Versions } from './routers/version-router.js';
import type { VersionHeader } from './version-header.js';

/**
 * Sends each request to a handler of its version, as if the others did not exist. Nest's custom versioning lets
 * several handlers share a path, and the platform's own router still does the matching.
 */
export class VersionRouting {
  readonly isUsed: boolean;
  private options?: VersioningOptions;
  private router?: VersionRouter;

  constructor(
    private readonly routes: RouteTable,
    private readonly header: VersionHeader,
    private readonly platform: Platform,
    private readonly adapter: AbstractHttpAdapter,
  ) {
    this.isUsed = routes.all.some(firstVersion);
  }

  enable(config: ApplicationConfig): void {
    if (!this.isUsed) return;
    this.refuseNestVersioning(config);
    this.refuseDoubleClaims();
    for (const target of this.declarers()) {
      const since = readMetadata<number>(API_VERSION, target);
      if (since !== undefined) setNestVersion(target, String(since));
    }
    const router = (this.router = this.routerFor(this.versions()));
    this.options = {
      type: VersioningType.CUSTOM,
      defaultVersion: UNVERSIONED,
      extractor: (request) => router.labelsFor?.(request as AnyRequest) ?? [],
    };
    config.enableVersioning(this.options);
  }

  afterRoutes(): void {
    this.router?.afterRoutes();
    // Only the registration needs the label for unversioned routes. Swagger would append it to operation ids.
    delete this.options?.defaultVersion;
  }

  private routerFor(versions: Versions): VersionRouter {
    const { adapter, platform } = this;
    if (adapter.getType() === 'fastify') return new FastifyRouter(adapter, versions);
    return new (adapter.getType() === 'node' ? NodeRouter : ExpressRouter)(adapter, platform, versions);
  }

  private versions(): Versions {
    const { routes, header } = this;
    const changes = routes.all.flatMap((route) => [firstVersion(route), lastVersion(route) + 1]);
    const stages = [...new Set([NO_VERSION, 1, ...changes])].filter(Number.isFinite).sort((a, b) => a - b);
    const stageOf = (request: AnyRequest) => {
      const version = header.requested(request) ?? NO_VERSION;
      return stages.findLast((stage) => stage <= version)!;
    };
    return { routes, stages, stageOf };
  }

  private declarers(): object[] {
    return this.routes.all.flatMap((route) => [route.controller.type, route.handler]);
  }

  private refuseNestVersioning(config: ApplicationConfig): void {
    const hasNestVersion = (target: object) => {
      const version = ownNestVersion(target);
      return version !== undefined && version !== String(readMetadata<number>(API_VERSION, target));
    };
    if (!config.getVersioning() && !this.declarers().some(hasNestVersion)) return;
    const [route] = versionedRoutes(this.routes);
    throw new Error(
      `${route.name} has @ApiVersion(${firstVersion(route)}), which cannot be mixed with Nest's own enableVersioning() or @Version(). Use one of the two.`,
    );
  }

  private refuseDoubleClaims(): void {
    for (const route of versionedRoutes(this.routes)) {
      const since = firstVersion(route);
      for (const path of route.paths) {
        const rival = this.routes
          .at(route.method, path)
          .find(
            (other) => other !== route && firstVersion(other) === since && String(other.hosts) === String(route.hosts),
          );
        if (rival)
          throw new Error(`${route.name} and ${rival.name} both claim version ${since} of ${route.method} ${path}.`);
      }
    }
  }
}
