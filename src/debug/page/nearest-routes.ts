import type { Route } from '../../routing/route.js';
import { editDistance } from '../../support/near-names.js';

const MAX_ROUTES = 5;
const MAX_PATH_LENGTH = 200;

export interface NearRoute {
  route: Route;
  pattern: string;
}

/** The routes that an unknown request was most likely meant for. */
export function nearestRoutes(routes: readonly Route[], method: string, path: string): NearRoute[] {
  const given = path.slice(0, MAX_PATH_LENGTH).toLowerCase();
  const segments = given.split('/');
  return routes
    .flatMap((route) =>
      route.paths.map((pattern) => {
        const filled = pattern
          .split('/')
          .map((segment, i) => (/[:*]/.test(segment) ? (segments[i] ?? segment) : segment.toLowerCase()));
        return {
          route,
          pattern,
          distance: editDistance(given, filled.join('/')) + (route.method === method ? 0 : 0.5),
        };
      }),
    )
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_ROUTES);
}
