import { onHandingOn } from '../filters/errors.filter.js';
import type { Caught } from '../nest/call-handlers.js';
import { isThenable } from '../support/objects.js';

/**
 * Lets the app's own filter go first. The module answers where none matches, or where the filter hands the error to
 * `ErrorsFilter`. Outside WebSockets, Nest also takes a filter that returns nothing for one that has declined.
 */
export function afterAppFilter({ error, host, filter }: Caught, answer: (error: unknown) => unknown): unknown {
  if (!filter) return answer(error);
  let handedOn: { error: unknown } | undefined;
  onHandingOn(host, (given) => (handedOn = { error: given }));
  const conclude = (result: unknown) => (handedOn && result === undefined ? answer(handedOn.error) : result);

  const result = filter();
  if (isThenable(result)) return result.then(conclude);
  if (host.getType() !== 'ws') handedOn ??= { error };
  return conclude(result);
}
