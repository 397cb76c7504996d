import type { AbstractHttpAdapter } from '@nestjs/core';
import * as builder from '@nestjs/core/middleware/builder.js';
import { exported, relyOnMembers, wrap } from './footing.js';

const MiddlewareBuilder = exported(builder, 'MiddlewareBuilder');

type Installer = (...args: unknown[]) => unknown;

/**
 * Tells which of a platform's parsers Nest has made, at the boot or for `useBodyParser`. Their names would not tell
 * in a minified bundle.
 * @param list The parsers that the platform has now.
 * @param note Gets the first argument of `useBodyParser`, or `undefined` for Nest's default parsers.
 */
export function watchStockParsers<Parser>(
  adapter: AbstractHttpAdapter,
  list: () => Parser[],
  note: (added: Parser[], type: unknown) => void,
): void {
  for (const name of ['registerParserMiddleware', 'useBodyParser']) {
    wrap<Installer>(adapter, `HttpAdapter.${name}`, (install) => (...args) => {
      const before = new Set(list());
      const result = install.apply(adapter, args);
      const [type, , , ownFunction] = name === 'useBodyParser' ? args : [];
      const added = list().filter((parser) => !before.has(parser));
      if (!ownFunction) note(added, type);
      return result;
    });
  }
}

type Apply = (this: { httpAdapter: object }, ...middleware: unknown[]) => unknown;

const appliedByAdapter = new WeakMap<object, unknown[]>();

/** The list fills with what the app's modules give `consumer.apply()`, which Nest later hides behind proxies. */
export function watchModuleMiddleware(adapter: AbstractHttpAdapter): readonly unknown[] {
  const applied: unknown[] = [];
  appliedByAdapter.set(adapter, applied);
  wrap<Apply>(
    MiddlewareBuilder.prototype,
    'MiddlewareBuilder.apply',
    (apply) =>
      function (...middleware) {
        relyOnMembers('MiddlewareBuilder', this, ['httpAdapter']);
        appliedByAdapter.get(this.httpAdapter)?.push(...middleware.flat());
        return apply.call(this, ...middleware);
      },
  );
  return applied;
}
