import type { Exchange } from '../platform/exchange.js';
import type { Platform } from '../platform/platform.js';
import type { RouteTable, RouteTest } from '../routing/route-table.js';
import type { EntryStep, Route } from '../routing/route.js';
import { firstVersion, lastVersion, versionAwareness } from './route-versions.js';
import { VersionHeader } from './version-header.js';
import { VersionRouting } from './version-routing.js';
import type { VersioningSettings } from './versioning.options.js';

/** The API versions of one app. */
export class Versioning {
  readonly routing: VersionRouting;
  private readonly header: VersionHeader;
  private readonly isAware: (route: Route) => boolean;
  private readonly mayBeAware: RouteTest;

  constructor(settings: VersioningSettings, routes: RouteTable, platform: Platform) {
    this.header = new VersionHeader(settings);
    this.routing = new VersionRouting(routes, this.header, platform);
    this.isAware = versionAwareness(routes);
    this.mayBeAware = routes.testFor(this.isAware);
  }

  /** Checks and answers the header on a version-aware route. */
  step(route: Route): EntryStep | undefined {
    const [since, until] = [firstVersion(route), lastVersion(route)];
    return this.isAware(route) ? (exchange) => this.header.admit(exchange, since, until) : undefined;
  }

  /** An error of a parser or of middleware gets the version headers of the route that it was headed for. */
  announceBeforeRoute(exchange: Exchange): void {
    if (!exchange.hasResponded && this.mayBeAware(exchange.method, exchange.path)) this.header.announce(exchange);
  }
}
