import type { HandlerRef } from '../nest/call-handlers.js';
import type { RescueContext } from '../rescue/rescue-context.js';
import { needsNoInstance, outcomeOf, type RescueOutcome } from '../rescue/rescue-outcome.js';
import { findRescuer, ownRescuers, type Rescuer } from '../rescue/rescuers.js';
import { lineage } from '../support/classes.js';
import { handlerNameOf } from './handlers.js';

const ANY_ERROR: unknown[] = [Error, 'Error', Object, 'Object'];

/**
 * Offers an error to the class of its handler. One in the transport's own class already is an answer, or a signal such
 * as Kafka's for redelivery. So only a `@Rescue` that names its class gets it.
 */
export function rescueCall(
  thrown: unknown,
  { type, instance }: HandlerRef,
  request: unknown,
  isOwn: boolean,
): Promise<RescueOutcome | undefined> | undefined {
  const isUsable = (rescuer: Rescuer) =>
    (!!instance || needsNoInstance(rescuer)) &&
    !(isOwn && rescuer.matchers.some((matcher) => ANY_ERROR.includes(matcher)));
  const match = findRescuer(type, thrown, isUsable);
  if (!match || (isOwn && match.error !== thrown)) return undefined;
  return outcomeOf(match, instance, () => contextFor(request));
}

function contextFor(request: unknown): RescueContext {
  const redirect = () => {
    throw new Error('A @Rescue handler can redirect only an HTTP route. Elsewhere, context.response is undefined.');
  };
  return { request, response: undefined, redirect, redirectBack: redirect };
}

/** Stops the boot, since the handler would be called with the error in the place of its first parameter. */
export function refuseRescueOn(handler: HandlerRef): void {
  if (
    !lineage(handler.type)
      .flatMap(ownRescuers)
      .some(({ declaredOn }) => declaredOn === handler.methodName)
  )
    return;
  throw new Error(
    `@Rescue on ${handlerNameOf(handler)}: it cannot be on a method that answers calls. Put it on the class, or on a method that handles the error.`,
  );
}
