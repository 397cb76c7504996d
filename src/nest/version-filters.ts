import type { AbstractHttpAdapter } from '@nestjs/core';
import { wrap } from './footing.js';

export type Next = (error?: unknown) => unknown;
export type RouterHandler<Request> = (request: Request, response: unknown, next: Next) => unknown;

/** Puts `filter` in the place of the adapter's own, which decides whether a request is for a handler's version. */
export function replaceVersionFilter<Request>(
  adapter: AbstractHttpAdapter,
  filter: (handler: RouterHandler<Request>, version: string) => RouterHandler<Request>,
): void {
  wrap(adapter, 'AbstractHttpAdapter.applyVersionFilter', () => filter);
}

/** Adds middleware after all routes, also those that other modules add while they start. */
export function beforeNotFound<Request>(adapter: AbstractHttpAdapter, middleware: RouterHandler<Request>): void {
  wrap<(...args: unknown[]) => unknown>(adapter, 'AbstractHttpAdapter.setNotFoundHandler', (set) => (...args) => {
    adapter.use(middleware);
    return set.apply(adapter, args);
  });
}

/**
 * In Nest 11 and 12.0, the Fastify adapter marks an `@All()` handler with its version but gives it no constraint.
 * Returns a function that tells that version while such a route is being registered.
 */
export function watchAllRoutes(adapter: AbstractHttpAdapter): () => unknown {
  let version: unknown;
  wrap<(...args: unknown[]) => unknown>(adapter, 'AbstractHttpAdapter.all', (all) => (...args) => {
    version = (args.at(-1) as { version?: unknown } | undefined)?.version;
    try {
      return all.apply(adapter, args);
    } finally {
      version = undefined;
    }
  });
  return () => version;
}
