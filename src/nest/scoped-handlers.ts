import type { ApplicationConfig } from '@nestjs/core';
import { RouterExplorer } from '@nestjs/core/router/router-explorer.js';

type RouterHandler = (request: unknown, response: unknown, next: unknown) => unknown;

export type ScopedListener = (request: unknown, response: unknown, controller: unknown, methodName: string) => void;

interface Explorer {
  container: { applicationConfig?: ApplicationConfig };
  createRequestScopedHandler(this: Explorer, wrapper: { metatype: unknown }, ...rest: unknown[]): RouterHandler;
}

const listeners = new WeakMap<ApplicationConfig, ScopedListener>();
let isWrapped = false;

/**
 * Tells which method a request is for, before Nest builds its request-scoped controller. If a provider fails there, no
 * guard runs, and a filter is told of neither class nor handler. Other apps in the process go straight through.
 */
export function beforeScopedControllers(config: ApplicationConfig, listener: ScopedListener): void {
  listeners.set(config, listener);
  if (isWrapped) return;
  isWrapped = true;
  const prototype = RouterExplorer.prototype as unknown as Explorer;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its `this` below
  const create = prototype.createRequestScopedHandler;
  prototype.createRequestScopedHandler = function (wrapper, ...rest) {
    const handler = create.call(this, wrapper, ...rest);
    const { applicationConfig } = this.container;
    const tell = applicationConfig && listeners.get(applicationConfig);
    if (!tell) return handler;
    const [, , , methodName] = rest;
    return (request, response, next) => {
      tell(request, response, wrapper.metatype, methodName as string);
      return handler(request, response, next);
    };
  };
}
