import type { AbstractHttpAdapter } from '@nestjs/core';
import * as executionContext from '@nestjs/core/router/router-execution-context.js';
import { isObject } from '../support/objects.js';
import { exported, lostFooting, relyOnMembers, wrap } from './footing.js';

export const RouterExecutionContext = exported(executionContext, 'RouterExecutionContext');

type RouterHandler = (request: unknown, response: unknown, next: unknown) => unknown;

/** Asked once for each route, or for each request where the controller is request-scoped. */
export type EntranceFor = (
  controller: object,
  handler: { name: string },
) => ((request: unknown, response: unknown) => void) | undefined;

type Create = (this: RouterContext, instance: object, handler: { name: string }, ...rest: unknown[]) => RouterHandler;

/** An app's `RouterExecutionContext`. */
export interface RouterContext {
  applicationRef: object;
  create: Create;
  createHandleResponseFn(handler: object, isHandled: boolean): (...args: unknown[]) => unknown;
}

interface App {
  entranceFor: EntranceFor;
  router?: { context: RouterContext; moduleKey: unknown };
}

const apps = new WeakMap<object, App>();

/**
 * Runs a step before the guards of each route, whose errors go to that route's filters. A global guard could do the
 * same, but would cost every request two promises. Other apps in the process go straight through.
 */
export function beforeGuards(adapter: AbstractHttpAdapter, entranceFor: EntranceFor): void {
  apps.set(adapter, { entranceFor });
  wrap<Create>(
    RouterExecutionContext.prototype,
    'RouterExecutionContext.create',
    (create) =>
      function (instance, handler, ...rest) {
        const run = create.call(this, instance, handler, ...rest);
        const app = apps.get(this.applicationRef);
        if (!app?.router) {
          relyOnMembers('RouterExecutionContext', this, ['applicationRef']);
          if (!app) return run;
          const [methodName, moduleKey] = rest;
          const isAsKnown = isObject(instance) && typeof handler === 'function' && String(methodName) in instance;
          if (!isAsKnown || typeof run !== 'function') lostFooting('RouterExecutionContext.create');
          app.router = { context: this, moduleKey };
        }
        const enter = app.entranceFor(instance, handler);
        if (!enter) return run;
        return (request, response, next) => {
          enter(request, response);
          return run(request, response, next);
        };
      },
  );
}

/** `undefined` until Nest has made one of the app's handlers. */
export function routerOf(adapter: AbstractHttpAdapter): App['router'] {
  return apps.get(adapter)?.router;
}
