import type { AnyRequest } from '../../platform/exchange.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import { firstVersion } from '../route-versions.js';

/** What a platform's router is told of an app's versions. */
export interface Versions {
  routes: RouteTable;
  /** The versions at which some route begins or has ended, in ascending order and from `NO_VERSION`. */
  stages: readonly number[];
  /** The last of `stages` that the requested version has reached. All versions of one stage are routed alike. */
  stageOf(request: AnyRequest): number;
}

/** Makes one platform's router overlook the handlers that do not serve a request's version. */
export interface VersionRouter {
  /** For an adapter that asks Nest's custom versioning: the labels of the handlers to take, the best first. */
  labelsFor?(request: AnyRequest): string[];
  /** Stops the boot if Nest has registered the routes past this router. */
  afterRoutes(): void;
}

export const UNVERSIONED = 'any';

/** The version under which Nest registers a route. */
export function labelOf(route: Route): string {
  return String(firstVersion(route) || UNVERSIONED);
}
