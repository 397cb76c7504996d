import type { AbstractHttpAdapter } from '@nestjs/core';
import type { AnyRequest, Exchange } from '../platform/exchange.js';
import type { Platform } from '../platform/platform.js';
import type { PathMatch } from '../routing/path-matcher.js';
import type { RouteTable, RouteTest } from '../routing/route-table.js';
import type { EntryStep, Route } from '../routing/route.js';
import { contestFor } from './contested-paths.js';
import { firstVersion, lastVersion, NO_VERSION, servesAmong, versionAwareness } from './route-versions.js';
import { VersionHeader } from './version-header.js';
import { VersionRouting } from './version-routing.js';
import type { VersioningSettings } from './versioning.options.js';

/** The API versions of one app. */
export class Versioning {
  readonly routing: VersionRouting;
  private readonly header: VersionHeader;
  readonly isAware: (route: Route) => boolean;
  private readonly mayBeAware: RouteTest;

  constructor(
    settings: VersioningSettings,
    private readonly routes: RouteTable,
    platform: Platform,
    adapter: AbstractHttpAdapter,
  ) {
    this.header = new VersionHeader(settings);
    this.routing = new VersionRouting(routes, this.header, platform, adapter);
    this.isAware = versionAwareness(routes);
    this.mayBeAware = routes.testFor(this.isAware);
  }

  /** Checks and answers the header on a version-aware route. */
  step(route: Route): EntryStep | undefined {
    const [since, until] = [firstVersion(route), lastVersion(route)];
    if (this.isAware(route)) return (exchange) => this.header.admit(exchange, since, until);
    const isContested = contestFor(route, this.routes);
    if (!isContested) return undefined;
    return (exchange) => {
      if (isContested(exchange.method, exchange.path)) this.header.noteRouting(exchange);
    };
  }

  /** Whether a route has one of its paths in the version that a request asks for. */
  readonly exists = ({ route, pattern }: PathMatch, request: AnyRequest): boolean =>
    !this.isAware(route) ||
    servesAmong(route, this.routes.at(route.method, pattern), this.header.requested(request) ?? NO_VERSION);

  /** An error of a parser or of middleware gets the version headers of the route that it was headed for. */
  announceBeforeRoute(exchange: Exchange): void {
    if (!exchange.hasResponded && this.mayBeAware(exchange.method, exchange.path)) this.header.announce(exchange);
  }
}
