import { VersioningType, type VersioningOptions } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { ownNestVersion, setNestVersion } from '../nest/route-metadata.js';
import type { AnyRequest } from '../platform/exchange.js';
import type { Platform, RouteAttempt } from '../platform/platform.js';
import { servesHost, servesMethod } from '../routing/path-matcher.js';
import type { RouteTable } from '../routing/route-table.js';
import { readMetadata } from '../support/classes.js';
import { API_VERSION, chooseHandler, firstVersion, lastVersion, versionedRoutes } from './route-versions.js';
import type { VersionHeader } from './version-header.js';

const UNVERSIONED = 'any';

/**
 * Sends each request to the handler of its version, through Nest's custom versioning. A handler is registered under
 * its first version alone. A request that no handler serves goes to the lowest, whose guard then says what is wrong.
 */
export class VersionRouting {
  readonly isUsed: boolean;
  /** For each declared version, highest first: itself, the lower ones downwards, then the higher ones upwards. */
  private readonly preferences: { since: number; labels: string[] }[];
  /** The lowest version in which a handler without a version takes over from one that has ended. */
  private readonly firstHandover: number;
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
      return { since: order[0], labels: order.map(labelOf) };
    });
    const handingOver = routes.all.filter(
      (route) =>
        lastVersion(route) < Infinity &&
        route.paths.some((path) => routes.at(route.method, path).some((rival) => firstVersion(rival) === 0)),
    );
    this.firstHandover = Math.min(...handingOver.map(lastVersion)) + 1;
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
    const { labels } = this.preferences.find(({ since }) => since <= version)!;
    const attempt = this.platform.routeAttempt(request);
    // One list suits all routes, except those that hand over.
    const target = attempt ?? (version >= this.firstHandover ? this.likelyTarget(request) : undefined);
    if (!target) return labels;

    const rivals = this.routes.at(target.method, target.path).filter((route) => servesHost(route, request));
    const winner = chooseHandler(rivals, version);
    if (!winner) return labels;
    const label = labelOf(firstVersion(winner));
    return attempt ? label : [label, ...labels];
  }

  private likelyTarget({ method, url = '/' }: AnyRequest): RouteAttempt | undefined {
    const match = this.routes.matching(url.split(/[?#]/, 1)[0]).find(({ route }) => servesMethod(route, method));
    return match && { method: match.route.method, path: match.pattern };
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
