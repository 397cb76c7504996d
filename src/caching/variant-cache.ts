import { randomUUID } from 'node:crypto';
import { isRecord } from '../support/objects.js';

/** What this file uses of cache-manager, in any of its releases. */
export interface Cache {
  get(key: unknown, ...rest: unknown[]): Promise<unknown>;
  set(key: unknown, value: unknown, ...rest: unknown[]): Promise<unknown>;
  del(key: unknown, ...rest: unknown[]): Promise<unknown>;
  wrap(key: unknown, make: () => unknown, ...rest: unknown[]): Promise<unknown>;
}

const MARK = '#variant=';
const MARKED = /#variant=[^#]*#/;
const STAMP = 'nestjs-rescue:variants:';

/** `undefined`, which means not to cache, for a key that a client has made to look like another's variant. */
export function keyOfVariant(key: string, variant: string): string | undefined {
  if (key.includes(MARK)) return undefined;
  return variant ? `${key}${MARK}${variant}#` : key;
}

/**
 * A view of a cache in which deleting a key drops all of its variants, whoever deletes it. The plain key holds a random
 * stamp. Each variant has an entry of its own with a copy of the stamp, and counts only while the two agree.
 */
export function withVariants(cache: Cache): Cache {
  const view: Cache = {
    async get(key, ...rest) {
      const plain = plainKeyOf(key);
      if (plain === undefined) {
        const value = await cache.get(key, ...rest);
        return isStamp(value) ? undefined : value;
      }
      const [stamp, entry] = await Promise.all([cache.get(plain), cache.get(key, ...rest)]);
      return isStamp(stamp) && isRecord(entry) && entry.stamp === stamp ? entry.value : undefined;
    },

    async set(key, value, ...rest) {
      const plain = plainKeyOf(key);
      if (plain === undefined) return cache.set(key, value, ...rest);
      const found = await cache.get(plain);
      const stamp = isStamp(found) ? found : STAMP + randomUUID();
      await Promise.all([
        stamp !== found && cache.set(plain, stamp, ...rest),
        cache.set(key, { stamp, value }, ...rest),
      ]);
      return value;
    },

    del: (key, ...rest) => cache.del(plainKeyOf(key) ?? key, ...rest),

    async wrap(key, make, ...rest) {
      const plain = plainKeyOf(key);
      if (plain === undefined && !isStamp(await cache.get(key))) return cache.wrap(key, make, ...rest);
      const found = await view.get(key);
      if (found !== undefined && found !== null) return found;
      const value = await make();
      const ttl = isRecord(rest[0]) ? rest[0].ttl : rest[0];
      await view.set(key, value, typeof ttl === 'function' ? (ttl as (value: unknown) => unknown)(value) : ttl);
      return value;
    },
  };
  return new Proxy(cache, {
    get(target, name) {
      const own: unknown = Reflect.get(target, name);
      if (typeof own !== 'function') return own;
      return Object.hasOwn(view, name) ? (Reflect.get(view, name) as unknown) : (own.bind(target) as unknown);
    },
  });
}

/** A subclass may have added text of its own to either end of the key. */
function plainKeyOf(key: unknown): string | undefined {
  return typeof key === 'string' && MARKED.test(key) ? key.replace(MARKED, '') : undefined;
}

function isStamp(value: unknown): value is string {
  return typeof value === 'string' && value.startsWith(STAMP);
}
