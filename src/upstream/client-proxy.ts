import { isError, isPlainObject } from '../support/objects.js';
import { isErrorStatus } from '../support/statuses.js';
import type { Recognizer } from './outcome.js';

const NO_ONE_THERE = /^(?:Empty response\. There are no subscribers listening|The net socket is closed\.$)/;
const CLIENT_FRAME = /@nestjs[\\/]microservices|\bClient(?:TCP|Redis|Nats|Mqtt|RMQ|Kafka)\./;

/** Nest's `ClientProxy` throws a reply's error as it has parsed it, and has a few errors of its own. */
export const clientProxy: Recognizer = (error) => {
  if (isError(error)) {
    const isClosed = error.message === 'Connection closed' && CLIENT_FRAME.test(String(error.stack));
    return isClosed || NO_ONE_THERE.test(error.message) ? 'broken' : undefined;
  }
  if (!isPlainObject(error) || error.status !== 'error' || typeof error.message !== 'string') return undefined;
  // A service without this module says no status.
  return { status: isErrorStatus(error.statusCode) ? error.statusCode : 500, body: error };
};
