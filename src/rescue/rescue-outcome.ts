import { isObservable, lastValueFrom } from 'rxjs';
import type { RescueResponse } from '../errors/description.js';
import { isError } from '../support/objects.js';
import type { RescueContext } from './rescue-context.js';
import { callHandler, type Rescuer } from './rescuers.js';

export interface RescuedBody {
  kind: 'body';
  error: unknown;
  body: unknown;
  status?: number;
}

/** What a `@Rescue` has made of an error. `undefined` in its place lets the original go on. */
export type RescueOutcome =
  RescuedBody | { kind: 'responded' } | { kind: 'error'; error: unknown; response?: RescueResponse };

/** @param hasResponded Whether the handler, which has returned this result, has answered by itself. */
export async function outcomeOf(
  { rescuer, error }: { rescuer: Rescuer; error: unknown },
  instance: object | undefined,
  context: () => RescueContext,
  hasResponded?: (result: unknown) => boolean,
): Promise<RescueOutcome | undefined> {
  if (rescuer.response) return { kind: 'error', error, response: rescuer.response };
  try {
    let result = await callHandler(rescuer, instance!, error, context());
    if (isObservable(result)) result = await lastValueFrom(result, { defaultValue: undefined });

    if (hasResponded?.(result)) return { kind: 'responded' };
    if (isError(result)) return { kind: 'error', error: result };
    return result === undefined ? undefined : { kind: 'body', error, body: result, status: rescuer.status };
  } catch (handlerError) {
    return { kind: 'error', error: handlerError };
  }
}

/** Where a request-scoped provider has failed, no instance exists for a handler to run on. A description needs none. */
export function needsNoInstance({ response }: Rescuer): boolean {
  return response !== undefined;
}
