import type { RouteTable } from '../routing/route-table.js';
import { perRoute, type Route } from '../routing/route.js';

export const API_VERSION = 'nestjs-rescue:api-version';
export const TAKES_VERSION = 'nestjs-rescue:takes-version';

/** A route's `@ApiVersion(n)`, or 0 where it has none. */
export const firstVersion = perRoute((route) => route.read<number>(API_VERSION) ?? 0);

export function versionedRoutes(routes: RouteTable): Route[] {
  return routes.all.filter((route) => firstVersion(route) > 0);
}

/** A route reads the version header if it has a version, shares its method and path with one that has, or takes it. */
export function versionAwareness(routes: RouteTable): (route: Route) => boolean {
  const rivals = new Set(
    versionedRoutes(routes).flatMap(({ method, paths }) => paths.flatMap((path) => routes.at(method, path))),
  );
  return (route) => firstVersion(route) > 0 || rivals.has(route) || route.takes(TAKES_VERSION);
}
