import type { ApplicationConfig } from '@nestjs/core';
import * as explorer from '@nestjs/core/router/router-explorer.js';
import { exported, lostFooting, rely, relyOnMembers, wrap } from './footing.js';

const RouterExplorer = exported(explorer, 'RouterExplorer');

type RouterHandler = (request: unknown, response: unknown, next: unknown) => unknown;

export type ScopedListener = (request: unknown, response: unknown, controller: unknown, methodName: string) => void;

interface Explorer {
  container: { applicationConfig: ApplicationConfig };
  createCallbackProxy(
    instance: object,
    handler: object,
    methodName: string,
    moduleKey: unknown,
    method: unknown,
  ): unknown;
}

type Create = (this: Explorer, wrapper: { metatype: unknown }, ...rest: unknown[]) => RouterHandler;

/** Makes a route's handler in the way that Nest does for each request to a request-scoped controller. */
export type HandlerMaker = (instance: object, handler: { name: string }) => void;

const apps = new WeakMap<ApplicationConfig, { tell: ScopedListener; makeHandler?: HandlerMaker }>();

/**
 * Tells which method a request is for, before Nest builds its request-scoped controller. If a provider fails there, no
 * guard runs, and a filter is told of neither class nor handler. Other apps in the process go straight through.
 */
export function beforeScopedControllers(config: ApplicationConfig, tell: ScopedListener): void {
  apps.set(config, { tell });
  wrap<Create>(
    RouterExplorer.prototype,
    'RouterExplorer.createRequestScopedHandler',
    (create) =>
      function (wrapper, ...rest) {
        const handler = create.call(this, wrapper, ...rest);
        relyOnMembers('RouterExplorer', this, ['container']);
        relyOnMembers('NestContainer', this.container, ['applicationConfig']);
        const app = apps.get(this.container.applicationConfig);
        if (!app) return handler;
        const [method, , moduleKey, methodName] = rest;
        rely(
          'RouterExplorer.createRequestScopedHandler',
          () => typeof wrapper.metatype === 'function' && typeof methodName === 'string',
        );
        app.makeHandler ??= (instance, run) => {
          relyOnMembers('RouterExplorer', this, ['createCallbackProxy']);
          this.createCallbackProxy(instance, run, run.name, moduleKey, method);
        };
        return (request, response, next) => {
          app.tell(request, response, wrapper.metatype, methodName as string);
          return handler(request, response, next);
        };
      },
  );
}

/** For an app with a request-scoped route, once Nest has registered it. */
export function scopedHandlerMakerOf(config: ApplicationConfig): HandlerMaker {
  return apps.get(config)?.makeHandler ?? lostFooting('RouterExplorer.createRequestScopedHandler');
}
