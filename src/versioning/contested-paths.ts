import { mayOverlap, pathMatcher, servesMethod } from '../routing/path-matcher.js';
import type { RouteTable, RouteTest } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import { orUndefined } from '../support/objects.js';
import { versionedRoutes } from './route-versions.js';

/**
 * Tells the requests of a route without a version that a route with one may take in other versions, as `songs/featured`
 * does from `songs/:slug`. Caches must know of those. `undefined` where there can be none.
 */
export function contestFor(route: Route, routes: RouteTable): RouteTest | undefined {
  // On every platform, a literal path wins over a later pattern.
  const alwaysLoses = (other: Route) =>
    route.paths.every(isLiteral) &&
    !other.paths.some(isLiteral) &&
    routes.all.indexOf(route) < routes.all.indexOf(other);
  const contenders = versionedRoutes(routes).filter(
    (other) =>
      (servesMethod(route, other.method) || servesMethod(other, route.method)) &&
      mayOverlap(route, other) &&
      !alwaysLoses(other),
  );
  if (contenders.length === 0) return undefined;
  const matching = pathMatcher(contenders);
  return (method, path) => {
    const decoded = path.includes('%') ? (orUndefined(() => decodeURI(path)) ?? path) : path;
    return matching(decoded).some((match) => servesMethod(match.route, method));
  };
}

function isLiteral(pattern: string): boolean {
  return !/[:*{(+?]/.test(pattern);
}
