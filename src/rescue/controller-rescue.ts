import type { Exchange } from '../platform/exchange.js';
import { clearSuccessHeaders } from '../platform/headers.js';
import { slot } from '../platform/slot.js';
import { routeOf, scopedControllerOf } from '../routing/current-route.js';
import { rescueContext } from './rescue-context.js';
import { needsNoInstance, outcomeOf, type RescueOutcome } from './rescue-outcome.js';
import { findRescuer } from './rescuers.js';

const CONTROLLER = slot<object>('controller');

/** Its class would not tell the instance: two modules may declare one class, each with its own providers. */
export function noteController(exchange: Exchange, instance: object): void {
  CONTROLLER.set(exchange, instance);
}

/** Offers an error to the controller of its request. `undefined` lets it go on as it is. */
export function rescue(thrown: unknown, exchange: Exchange): Promise<RescueOutcome | undefined> | undefined {
  const controller = routeOf(exchange)?.controller;
  const match = controller
    ? findRescuer(controller.type, thrown)
    : findRescuer(scopedControllerOf(exchange), thrown, needsNoInstance);
  if (!match) return undefined;
  const context = () => {
    // The handler may answer through the platform's own response.
    clearSuccessHeaders(exchange);
    return rescueContext(exchange);
  };
  const hasResponded = (result: unknown) => exchange.hasResponded || result === exchange.response;
  return outcomeOf(match, CONTROLLER.get(exchange), context, hasResponded);
}
