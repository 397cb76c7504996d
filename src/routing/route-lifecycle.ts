import { StreamableFile } from '@nestjs/common';
import { contentTypeOf } from '../formats/media-types.js';
import { errorFormat, responseFormat } from '../formats/negotiation.js';
import type { NativeRoutes } from '../handling/native-routes.js';
import { watchFile } from '../handling/stream-errors.js';
import { withHints } from '../hints/hint-delivery.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import type { VersionHeader } from '../versioning/version-header.js';
import type { RouteTable, RouteTest } from './route-table.js';
import type { Route } from './route.js';

/** What happens to a request as it enters its route, as its result leaves, and where it never gets there. */
export class RouteLifecycle {
  private readonly isVersionAware: RouteTest;

  constructor(
    private readonly settings: Settings,
    routes: RouteTable,
    private readonly versionHeader: VersionHeader,
    private readonly native: NativeRoutes,
  ) {
    this.isVersionAware = routes.testFor((route) => route.isVersionAware);
  }

  enter(exchange: Exchange, route: Route): void {
    exchange.route = route;
    if (route.isVersionAware) this.versionHeader.admit(exchange, route);
    const { formats, takesFormat } = route.options;
    if (formats || takesFormat) {
      exchange.vary('Accept');
      exchange.format = formats ? responseFormat(exchange, formats) : errorFormat(exchange, 'json');
    }
  }

  /** Returns the body to send. */
  leave(exchange: Exchange, body: unknown): unknown {
    exchange.restoreVary();
    if (body instanceof StreamableFile) {
      if (!this.native.keepsEverything(exchange)) watchFile(body, exchange);
    } else if (exchange.isFresh && exchange.status === 304) return undefined;
    else if (
      exchange.route?.options.formats &&
      isInFormat(body, exchange.format!) &&
      !exchange.getHeader('Content-Type')
    ) {
      exchange.setHeader('Content-Type', contentTypeOf(exchange.format!));
    }
    return withHints(exchange, body, this.settings.languages);
  }

  /** An error of a parser or of middleware gets the version headers of the route that it was headed for. */
  failBeforeRoute(exchange: Exchange): void {
    if (!exchange.hasResponded && this.isVersionAware(exchange.method, exchange.path))
      this.versionHeader.announce(exchange);
  }
}

/** Nest sends a string as it is, and an object as JSON. */
function isInFormat(body: unknown, format: string): boolean {
  return typeof body === 'string' || (body !== undefined && /json|problem/.test(format));
}
