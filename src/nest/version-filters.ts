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
