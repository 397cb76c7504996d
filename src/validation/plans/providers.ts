import { getFromContainer, type ValidatorConstraintInterface } from 'class-validator';
import type { Class } from '../../support/classes.js';
import { orUndefined } from '../../support/objects.js';
import { receiversOf } from '../../support/receivers.js';
import type { Rule } from './class-validator.js';

/** The app's one instance of a class, if that class is a provider. */
export type ProviderOf = (type: Class) => object | undefined;

/** A custom constraint that is a provider is that provider, unless the app's own `useContainer` supplies it. */
export function withProvider(rule: Rule, providerOf: ProviderOf | undefined): Rule {
  const type = rule.constraintClass;
  if (!type || !providerOf) return rule;
  let validator: (() => ValidatorConstraintInterface) | undefined;
  const choose = () => {
    const provider = providerOf(type) as ValidatorConstraintInterface | undefined;
    return provider && isMadeWithoutInjector(rule) ? () => provider : () => rule.validator();
  };
  return { ...rule, validator: () => (validator ??= choose())() };
}

/** class-validator has no way to ask whether `useContainer` was called, but its own container keeps a list. */
function isMadeWithoutInjector(rule: Rule): boolean {
  class Probe {}
  const lists = receiversOf(Array.prototype, 'find', () => orUndefined(() => getFromContainer(Probe)));
  const made = lists.flat() as ({ type?: unknown; object?: unknown } | undefined)[];
  if (!made.some((entry) => entry?.type === Probe)) return false;
  const instance = orUndefined(() => rule.validator());
  return !instance || lists.flat().some((entry: (typeof made)[number]) => entry?.object === instance);
}
