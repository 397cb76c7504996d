import type { RouteTable } from '../routing/route-table.js';
import { perRoute, type Route } from '../routing/route.js';

export const API_VERSION = 'nestjs-rescue:api-version';
export const LAST_VERSION = 'nestjs-rescue:last-version';
export const TAKES_VERSION = 'nestjs-rescue:takes-version';

/** Stands for a header that is no version. The lowest handler of each path takes it, and refuses it. */
export const NO_VERSION = 0;

/** A route's `@ApiVersion(n)`, or 0 where it has none. */
export const firstVersion = perRoute((route) => route.read<number>(API_VERSION) ?? 0);

/** A route's `until`, or `Infinity` where it has none. */
export const lastVersion = perRoute((route) => route.read<number>(LAST_VERSION) ?? Infinity);

/**
 * Which of the handlers of one method and path gets a request: the one with the highest version that has begun. If that
 * has ended, a handler without a version takes over, and a superseded one does not. The result may have to refuse it.
 */
export function chooseHandler(rivals: readonly Route[], version: number): Route | undefined {
  let begun: Route | undefined;
  let lowest: Route | undefined;
  for (const route of rivals) {
    const since = firstVersion(route);
    if (since <= version && (!begun || since > firstVersion(begun))) begun = route;
    if (!lowest || since < firstVersion(lowest)) lowest = route;
  }
  if (!begun) return lowest;
  return lastVersion(begun) < version && firstVersion(lowest!) === 0 ? lowest : begun;
}

export function isWithin(route: Route, version: number): boolean {
  return version === NO_VERSION || (firstVersion(route) <= version && version <= lastVersion(route));
}

/** Whether a route answers a version on one path, given all handlers of that method and path. */
export function servesAmong(route: Route, rivals: readonly Route[], version: number): boolean {
  const competing = rivals.filter(({ hosts }) => hosts.length === 0 || String(hosts) === String(route.hosts));
  return isWithin(route, version) && firstVersion(chooseHandler(competing, version) ?? route) === firstVersion(route);
}

/** Whether a route answers a version on at least one of its paths. */
export function servesVersion(route: Route, version: number, routes: RouteTable): boolean {
  return route.paths.some((path) => servesAmong(route, routes.at(route.method, path), version));
}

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
