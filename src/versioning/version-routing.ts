import { VersioningType, type VersioningOptions } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { ownNestVersion, setNestVersion } from '../nest/route-metadata.js';
import type { AnyRequest } from '../platform/exchange.js';
import type { Platform } from '../platform/platform.js';
import { matchesHost } from '../routing/path-patterns.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import { readMetadata } from '../support/classes.js';
import { API_VERSION, firstVersion, versionedRoutes } from './route-versions.js';
import type { VersionHeader } from './version-header.js';

const UNVERSIONED = 'any';

/**
 * Sends each request to the handler of its version, through Nest's custom versioning. A handler is registered under
 * its first version alone. A request that no handler serves goes to the lowest, whose guard then says what is wrong.
 */
export class VersionRouting {
  readonly isUsed: boolean;
  /** For each declared version, highest first: itself, the lower ones downwards, then the higher ones upwards. */
  private readonly preferences: { order: number[]; labels: string[] }[];
  private options?: VersioningOptions;

  constructor(
    private readonly routes: RouteTable,
    private readonly header: VersionHeader,
    private readonly platform: Platform,
  ) {
    const descending = [...new Set([0, ...routes.all.map(firstVersion)])].sort((a, b) => b - a);
    this.isUsed = descending.length > 1;
    this.preferences = descending.map((_, index) => {
      const order = [...descending.slice(index), ...descending.slice(0, index).reverse()];
      return { order, labels: order.map(labelOf) };
    });
  }

  enable(config: ApplicationConfig): void {
    if (!this.isUsed) return;
    this.refuseNestVersioning(config);
    this.refuseDoubleClaims();
    for (const target of this.declarers()) {
      const since = readMetadata<number>(API_VERSION, target);
      if (since !== undefined) setNestVersion(target, labelOf(since));
    }
    this.options = {
      type: VersioningType.CUSTOM,
      defaultVersion: UNVERSIONED,
      extractor: (request) => this.extract(request as AnyRequest),
    };
    config.enableVersioning(this.options);
  }

  /** Only the registration needs the label for unversioned routes. Swagger would append it to operation ids. */
  afterRoutes(): void {
    delete this.options?.defaultVersion;
  }

  /** Fastify takes the first of a list that its route has. Express takes any, so it is told the winner alone. */
  private extract(request: AnyRequest): string | string[] {
    const version = this.header.requested(request) ?? 0;
    const { order, labels } = this.preferences.find(({ order }) => order[0] <= version)!;
    const attempt = this.platform.routeAttempt(request);
    if (!attempt) return labels;

    const rivals = this.routes.at(attempt.method, attempt.path);
    const winner = order.find((since) =>
      rivals.some((route) => firstVersion(route) === since && servesHost(route, request)),
    );
    return winner === undefined ? labels : labelOf(winner);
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

function labelOf(since: number): string {
  return since === 0 ? UNVERSIONED : String(since);
}

function servesHost({ hosts }: Route, request: AnyRequest): boolean {
  return hosts.length === 0 || hosts.some((host) => matchesHost(host, request.hostname ?? ''));
}
