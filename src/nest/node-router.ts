import type { AbstractHttpAdapter } from '@nestjs/core';
import { relyOnMembers } from './footing.js';
import type { Next, RouterHandler } from './version-filters.js';

/** The router of `@nestjs/platform-node`. */
export interface NodeRouter<Request> {
  /** @param method `null` for all. */
  route(method: string | null, path: string, handler: RouterHandler<Request>): unknown;
  handle(request: Request, response: unknown, done: Next): void;
}

export function nodeRouterOf<Request>(adapter: AbstractHttpAdapter): NodeRouter<Request> {
  const router = adapter.getInstance<NodeRouter<Request>>();
  relyOnMembers('NodeRouter', router, ['route', 'handle', 'routeTableOptions']);
  return router;
}

/** An empty router that matches paths as `router` does. */
export function routerLike<Request>(router: NodeRouter<Request>): NodeRouter<Request> {
  const Router = router.constructor as new (finalHandler: undefined, options: unknown) => NodeRouter<Request>;
  return new Router(undefined, Reflect.get(router, 'routeTableOptions'));
}
