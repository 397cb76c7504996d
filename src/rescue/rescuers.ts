import type { RescueResponse } from '../errors/description.js';
import { classesOf, lineage, type Class } from '../support/classes.js';
import { causeChain, givenNameOf } from '../support/thrown.js';
import type { RescueContext } from './rescue-context.js';

const RESCUERS = 'nestjs-rescue:rescuers';

/** An error class, which includes its subclasses, or the name of one, or an error's `name`. */
export type ErrorMatcher = Class | string;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that a handler may declare its own error and controller
export type RescueHandler = (this: any, error: any, context: RescueContext) => unknown;

/** One `@Rescue`. It has a `handler`, a `response` or a `mistake`. */
export interface Rescuer {
  owner: Class;
  matchers: readonly ErrorMatcher[];
  /** The method that it is on. */
  declaredOn?: string | symbol;
  handler?: string | symbol | RescueHandler;
  status?: number;
  response?: RescueResponse;
  mistake?: string;
}

/**
 * Keeps a class's rescuers lowest in the source first. Decorators run on the methods from top to bottom and then on
 * the class, and where several are stacked, from the bottom up.
 */
export function declare(rescuer: Rescuer): void {
  const { owner, declaredOn } = rescuer;
  const earlier = ownRescuers(owner);
  const position =
    declaredOn === undefined ? earlier.length : earlier.filter((other) => other.declaredOn === declaredOn).length;
  Reflect.defineMetadata(RESCUERS, earlier.toSpliced(position, 0, rescuer), owner);
}

export function ownRescuers(type: Class): readonly Rescuer[] {
  return (Reflect.getOwnMetadata(RESCUERS, type) as Rescuer[] | undefined) ?? [];
}

/** The first rescuer for an error, or else for one of its causes, with the error that matched. */
export function findRescuer(
  type: unknown,
  thrown: unknown,
  isUsable: (rescuer: Rescuer) => boolean = () => true,
): { rescuer: Rescuer; error: unknown } | undefined {
  if (typeof type !== 'function' || !Reflect.hasMetadata(RESCUERS, type)) return undefined;
  const rescuers = lineage(type).flatMap(ownRescuers).filter(isUsable);
  for (const error of causeChain(thrown)) {
    const isNamed = (name: string) =>
      givenNameOf(error) === name || classesOf(error).some((type) => type.name === name);
    const isMatch = (matcher: ErrorMatcher) =>
      typeof matcher === 'string' ? isNamed(matcher) : error instanceof matcher;
    const rescuer = rescuers.find(({ matchers, mistake }) => !mistake && matchers.some(isMatch));
    if (rescuer) return { rescuer, error };
  }
  return undefined;
}

export function callHandler({ handler }: Rescuer, instance: object, error: unknown, context?: RescueContext): unknown {
  const method = typeof handler === 'function' ? handler : (Reflect.get(instance, handler!) as RescueHandler);
  return method.call(instance, error, context!);
}
