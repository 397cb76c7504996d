import type { Exchange } from '../platform/exchange.js';
import type { RouteTable, RouteTest } from '../routing/route-table.js';

/** Tells which requests have their errors left to Nest. */
export class NativeRoutes {
  private readonly mayBeOptedIn: RouteTest;
  private readonly mayBeNative: RouteTest;

  constructor(
    private readonly isAppNative: boolean,
    routes: RouteTable,
  ) {
    this.mayBeOptedIn = routes.testFor((route) => route.options.nativeErrors === false);
    this.mayBeNative = routes.testFor((route) => route.options.nativeErrors !== false);
  }

  keepsBodies(exchange: Exchange): boolean {
    return exchange.route?.options.nativeErrors ?? this.keepsEverything(exchange);
  }

  /** The option promises clients no change at all, so Nest's headers and half-sent responses stay too. */
  keepsEverything(exchange: Exchange): boolean {
    if (!this.isAppNative) return false;
    if (exchange.route) return exchange.route.options.nativeErrors !== false;
    const { method, path } = exchange;
    return !this.mayBeOptedIn(method, path) || this.mayBeNative(method, path);
  }
}
