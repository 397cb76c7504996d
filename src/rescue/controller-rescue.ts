import { isObservable, lastValueFrom } from 'rxjs';
import type { RescueResponse } from '../errors/description.js';
import type { Exchange } from '../platform/exchange.js';
import { clearSuccessHeaders } from '../platform/headers.js';
import { slot } from '../platform/slot.js';
import { routeOf, scopedControllerOf } from '../routing/current-route.js';
import { isError } from '../support/objects.js';
import { rescueContext } from './rescue-context.js';
import { callHandler, findRescuer, type Rescuer } from './rescuers.js';

export interface RescuedBody {
  kind: 'body';
  error: unknown;
  body: unknown;
  status?: number;
}

export type RescueOutcome =
  RescuedBody | { kind: 'responded' } | { kind: 'error'; error: unknown; response?: RescueResponse };

const CONTROLLER = slot<object>('controller');

/** Its class would not tell the instance: two modules may declare one class, each with its own providers. */
export function noteController(exchange: Exchange, instance: object): void {
  CONTROLLER.set(exchange, instance);
}

/** Offers an error to the controller of its request. `undefined` lets it go on as it is. */
export function rescue(thrown: unknown, exchange: Exchange): Promise<RescueOutcome | undefined> | undefined {
  const controller = routeOf(exchange)?.controller;
  if (!controller) return describeWithoutInstance(thrown, exchange);
  const match = findRescuer(controller.type, thrown);
  return match && apply(match.rescuer, match.error, CONTROLLER.get(exchange)!, exchange);
}

/** A request-scoped provider has failed, so no controller exists for a handler to run on. A description needs none. */
function describeWithoutInstance(thrown: unknown, exchange: Exchange): Promise<RescueOutcome> | undefined {
  const match = findRescuer(scopedControllerOf(exchange), thrown, ({ response }) => response !== undefined);
  return match && Promise.resolve({ kind: 'error', error: match.error, response: match.rescuer.response });
}

async function apply(
  rescuer: Rescuer,
  error: unknown,
  instance: object,
  exchange: Exchange,
): Promise<RescueOutcome | undefined> {
  if (rescuer.response) return { kind: 'error', error, response: rescuer.response };

  // The handler may answer through the platform's own response.
  clearSuccessHeaders(exchange);

  try {
    let result = await callHandler(rescuer, instance, error, rescueContext(exchange));
    if (isObservable(result)) result = await lastValueFrom(result, { defaultValue: undefined });

    if (exchange.hasResponded || result === exchange.response) return { kind: 'responded' };
    if (isError(result)) return { kind: 'error', error: result };
    return result === undefined ? undefined : { kind: 'body', error, body: result, status: rescuer.status };
  } catch (handlerError) {
    return { kind: 'error', error: handlerError };
  }
}
