import type { Exchange } from './exchange.js';

/** One value for each request. The file that makes a slot keeps it to itself, and exports functions. */
export interface Slot<T> {
  get(exchange: Exchange): T | undefined;
  set(exchange: Exchange, value: T): void;
}

/**
 * A slot is a property of the exchange, so it costs nothing until it is set.
 * @param name Unique in this package. The ES module and the CommonJS build, which may meet in one app, share by it.
 */
export function slot<T>(name: string): Slot<T> {
  const key = Symbol.for(`nestjs-rescue.slot.${name}`);
  type Holder = Exchange & Record<symbol, T | undefined>;
  return {
    get: (exchange) => (exchange as Holder)[key],
    set(exchange, value) {
      (exchange as Holder)[key] = value;
    },
  };
}
