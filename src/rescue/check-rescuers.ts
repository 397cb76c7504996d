import { isRouteMethod, methodsOf } from '../nest/route-metadata.js';
import { lineage, type Class } from '../support/classes.js';
import { logger } from '../support/logger.js';
import { didYouMean } from '../support/near-names.js';
import { ownRescuers, type ErrorMatcher, type Rescuer } from './rescuers.js';

export interface RescuingClass {
  type: Class;
  /** Where a handler that is a property, and not a method, is found. */
  instance?: object;
}

/** Stops the boot at a `@Rescue` that cannot work, and warns of one that can never be reached. */
export function checkRescuers(classes: RescuingClass[]): void {
  for (const subject of classes) {
    for (const rescuer of lineage(subject.type).flatMap(ownRescuers)) {
      const mistake = rescuer.mistake ?? handlerMistake(rescuer, subject);
      if (mistake) throw new Error(`${describe(rescuer)}: ${mistake}`);
    }
  }
  // Class by class: a subclass that hides an inherited handler does so on purpose.
  for (const owner of new Set(classes.flatMap(({ type }) => lineage(type)))) warnOfUnreachable(ownRescuers(owner));
}

function handlerMistake({ handler, declaredOn }: Rescuer, { type, instance }: RescuingClass): string | undefined {
  if (handler === undefined || typeof handler === 'function') return undefined;
  const method: unknown = Reflect.get(instance ?? (type.prototype as object), handler);
  if (typeof method !== 'function') {
    const names = methodsOf(type).map(([name]) => name);
    return `${type.name} has no method "${String(handler)}".${didYouMean(String(handler), names)}`;
  }
  return declaredOn !== undefined && isRouteMethod(method)
    ? 'it cannot be on a route method. Put it on the controller, or on a method that handles the error.'
    : undefined;
}

function warnOfUnreachable(rescuers: readonly Rescuer[]): void {
  rescuers.forEach((rescuer, index) => {
    const hiders = rescuer.matchers.map((matcher) =>
      rescuers.slice(0, index).find(({ matchers }) => matchers.some((wider) => covers(wider, matcher))),
    );
    if (!hiders.every((hider) => hider !== undefined)) return;
    logger.warn(
      `${describe(rescuer)} can never be reached: ${describe(hiders[0])} is lower in the source and matches first.`,
    );
  });
}

function covers(wider: ErrorMatcher, matcher: ErrorMatcher): boolean {
  return wider === matcher || lineage(matcher).some((type) => type === wider || type.name === wider);
}

function describe({ owner, matchers, declaredOn }: Rescuer): string {
  const names = matchers.map((matcher) => (typeof matcher === 'function' ? matcher.name : String(matcher)));
  return `@Rescue(${names.join(', ')}) on ${owner.name}${declaredOn === undefined ? '' : `.${String(declaredOn)}`}`;
}
