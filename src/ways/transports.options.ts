import { isRecord } from '../support/objects.js';
import { expecting, listOf, refuse, type Check } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { BootSteps, TransportApp } from './transport.js';

/** What `graphqlErrors()`, `rpcErrors()` and `wsErrors()` return. Its members are not for apps. */
export interface ErrorsTransport {
  readonly name: string;
  attach(app: TransportApp): BootSteps;
}

export interface TransportsOptions {
  /** Where errors are answered besides HTTP: `graphqlErrors()`, `rpcErrors()` and `wsErrors()`. Default none. */
  transports?: readonly ErrorsTransport[];
}

const aTransport = expecting(
  'the result of graphqlErrors(), rpcErrors() or wsErrors()',
  (value) => isRecord(value) && typeof value.attach === 'function',
);

const transports: Check = (value, name) => {
  listOf(aTransport)(value, name);
  const names = (value as ErrorsTransport[]).map((transport) => transport.name);
  const repeated = names.find((other, index) => names.indexOf(other) < index);
  if (repeated) refuse(name, `has ${repeated}() twice.`);
};

export const TRANSPORTS_OPTIONS: OptionGroup<TransportsOptions, readonly ErrorsTransport[]> = {
  checks: { transports },
  toSettings: (options) => options.transports ?? [],
};
