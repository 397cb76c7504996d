import { isObject } from '../support/objects.js';
import type { Recognizer } from './outcome.js';

// The name `TimeoutError` alone is not enough: the pools of Knex and Sequelize have it too.

const DOM_TIMEOUT_CODE = 23;

/** The reason of an `AbortSignal.timeout`. */
export function isSignalTimeout(error: unknown): boolean {
  return isObject(error) && error.name === 'TimeoutError' && error.code === DOM_TIMEOUT_CODE;
}

export const timeouts: Recognizer = (error) => {
  const isRxjsTimeout = error.name === 'TimeoutError' && error.message === 'Timeout has occurred' && 'info' in error;
  return isRxjsTimeout || isSignalTimeout(error) ? 'timeout' : undefined;
};
