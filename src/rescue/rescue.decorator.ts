import type { RescueDescription } from '../errors/description.js';
import { DESCRIPTION_MEMBERS, expecting, shape } from '../support/option-checks.js';
import type { Class } from '../support/classes.js';
import { isFinalStatus, toErrorStatus, type Status } from '../support/statuses.js';
import { declare, type ErrorMatcher, type RescueHandler, type Rescuer } from './rescuers.js';

/** The status of a handler's result. By default the error's own. */
export interface RescueOptions {
  status?: Status;
}

export interface RescueWithOptions extends RescueOptions {
  /** A method's name, or a function that gets the controller as `this`. */
  with: string | RescueHandler;
}

type Matchers = ErrorMatcher | readonly ErrorMatcher[];

/** On a method: it handles these errors. */
export function Rescue(errors: Matchers): MethodDecorator;
/** On a class: answers these errors with a status. On a method: it handles them, and its result has that status. */
export function Rescue(errors: Matchers, options: Required<RescueOptions>): ClassDecorator & MethodDecorator;
/** On a class: answers these errors with a description, or hands them to a handler. */
export function Rescue(errors: Matchers, options: RescueDescription | RescueWithOptions): ClassDecorator;
export function Rescue(
  errors: Matchers,
  options: Partial<RescueDescription & RescueWithOptions> = {},
): ClassDecorator & MethodDecorator {
  return (target: object, method?: string | symbol) => {
    const owner = (typeof target === 'function' ? target : target.constructor) as Class;
    const matchers = [errors].flat();
    const rescuer: Rescuer = { owner, matchers, declaredOn: method };
    // Told at boot, like every other mistake in the set-up, and not while a file is being imported.
    try {
      Object.assign(rescuer, actionOf(matchers, options, method));
    } catch (error) {
      rescuer.mistake = (error as Error).message.replace('nestjs-rescue: ', '');
    }
    if (method !== undefined && typeof target === 'function') rescuer.mistake = 'it cannot be on a static method.';
    declare(rescuer);
  };
}

function actionOf(
  matchers: unknown[],
  options: Partial<RescueDescription & RescueWithOptions>,
  method?: string | symbol,
): Partial<Rescuer> {
  if (matchers.length === 0 || !matchers.every((matcher) => ['function', 'string'].includes(typeof matcher))) {
    throw new TypeError('it needs error classes or their names. A circular import can leave a class undefined.');
  }
  const handler = method ?? options.with;
  if (handler === undefined) {
    shape({ ...DESCRIPTION_MEMBERS, with: aHandler }, ['status'])(options, '');
    return { response: options as RescueDescription };
  }
  shape({ status: () => undefined, ...(method === undefined && { with: aHandler }) })(options, '');
  const { status } = options;
  return { handler, status: status === undefined || isFinalStatus(status) ? status : toErrorStatus(status) };
}

const aHandler = expecting("a method's name or a function", (value) => ['string', 'function'].includes(typeof value));
