import type { ExecutionContext } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { negotiatesFormat } from '../formats/route-formats.js';
import type { Container } from '../nest/container.js';
import { rely } from '../nest/footing.js';
import { watchInterceptors } from '../nest/interceptors.js';
import type { Route } from '../routing/route.js';
import { isObject, isThenable } from '../support/objects.js';
import { keyOfVariant, withVariants, type Cache } from './variant-cache.js';
import { variantOf } from './variant.js';

/** Nest's `CacheInterceptor` is known by its shape, so that its package need not be installed. */
interface CacheInterceptor {
  trackBy(context: ExecutionContext, ...rest: unknown[]): unknown;
  cacheManager?: Partial<Cache>;
  [IS_ADAPTED]?: true;
}

const IS_ADAPTED = Symbol.for('nestjs-rescue.cache-interceptor');
const views = new WeakMap<object, Cache>();

/** Makes each `CacheInterceptor` of an app keep the answers of different versions and formats apart. */
export class CacheInterceptors {
  private readonly isNeeded: boolean;
  private hasWatched = false;

  constructor(
    routes: readonly Route[],
    readsVersion: (route: Route) => boolean,
    config: ApplicationConfig,
    private readonly container: Container,
  ) {
    this.isNeeded = routes.some((route) => readsVersion(route) || negotiatesFormat(route));
    if (!this.isNeeded) return;
    watchInterceptors(config, (interceptors) => {
      this.hasWatched = true;
      for (const interceptor of interceptors) adapt(interceptor);
    });
  }

  afterRoutes(): void {
    if (!this.isNeeded) return;
    // One that is a provider may be called by an interceptor of the app's own.
    for (const { type, instance } of this.container.classes()) if (isCacheInterceptor(type?.prototype)) adapt(instance);
    rely(
      'InterceptorsContextCreator.create',
      () => this.hasWatched || !this.container.provided('CACHE_MANAGER').length,
    );
  }
}

function isCacheInterceptor(value: unknown): value is CacheInterceptor {
  return isObject(value) && 'trackBy' in value && 'intercept' in value && 'isRequestCacheable' in value;
}

/** On the instance, so that a subclass's `trackBy` has had its say, and `super.trackBy` gives it the usual key. */
function adapt(interceptor: unknown): void {
  if (!isCacheInterceptor(interceptor) || Object.hasOwn(interceptor, IS_ADAPTED)) return;
  interceptor[IS_ADAPTED] = true;
  const canKeepVariants = replaceCache(interceptor);
  const trackBy = interceptor.trackBy.bind(interceptor);

  interceptor.trackBy = (context, ...rest) => {
    const variant = variantOf(context.getArgByIndex(0));
    const withVariant = (key: unknown) => {
      if (variant && !canKeepVariants) return undefined;
      return key && (variant || typeof key === 'string') ? keyOfVariant(`${key as string}`, variant) : key;
    };
    const key = trackBy(context, ...rest);
    return isThenable(key) ? key.then(withVariant) : withVariant(key);
  };
}

/** A subclass may hold the cache under a name of its own too. */
function replaceCache(interceptor: CacheInterceptor): boolean {
  const cache = interceptor.cacheManager;
  if (typeof cache?.get !== 'function' || typeof cache.set !== 'function') return false;
  if (!views.has(cache)) views.set(cache, withVariants(cache as Cache));
  for (const [name, value] of Object.entries(interceptor))
    if (value === cache) Reflect.set(interceptor, name, views.get(cache));
  return interceptor.cacheManager !== cache;
}
