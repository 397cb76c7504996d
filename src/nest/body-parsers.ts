import type { AbstractHttpAdapter } from '@nestjs/core';
import { wrap } from './footing.js';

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
