import type { ApplicationConfig } from '@nestjs/core';
import * as contextCreator from '@nestjs/core/interceptors/interceptors-context-creator.js';
import { exported, wrap } from './footing.js';

type Create = (this: { config: object }, ...args: unknown[]) => unknown;

const watchers = new WeakMap<object, (interceptors: object[]) => void>();

/**
 * Shows `watch` the interceptors of each handler before they first run, however they were bound: once for each route,
 * or for each request where they are request-scoped. Other apps in the process go straight through.
 */
export function watchInterceptors(config: ApplicationConfig, watch: (interceptors: object[]) => void): void {
  watchers.set(config, watch);
  wrap<Create>(
    exported(contextCreator, 'InterceptorsContextCreator').prototype,
    'InterceptorsContextCreator.create',
    (create) =>
      function (...args) {
        const interceptors = create.apply(this, args);
        if (Array.isArray(interceptors)) watchers.get(this.config)?.(interceptors as object[]);
        return interceptors;
      },
  );
}
