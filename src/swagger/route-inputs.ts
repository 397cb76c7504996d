import type { TypeMetadata } from 'class-transformer';
import type { Declaration } from '../nest/route-metadata.js';
import type { Route } from '../routing/route.js';
import type { Class } from '../support/classes.js';
import { declaredParameters } from '../validation/boot/declared-pipes.js';
import { scalarTypeOf } from '../validation/input/text-values.js';
import { chainOf } from '../validation/parameters/chain.js';
import { isGate, type Gate } from '../validation/parameters/passage.js';
import type { Target } from '../validation/parameters/targets.js';
import type { AppPipe } from '../validation/pipes/app-pipes.js';
import type { Field } from '../validation/plans/field.js';
import { storage } from '../validation/plans/transformer-storage.js';
import type { ValidationSettings } from '../validation/validation-settings.js';

/** One parameter of a route, as validation will lay it out. */
export interface RouteInput {
  parameter: Declaration;
  pipes: AppPipe[];
  /** Absent where the module does not validate it. */
  target?: Target;
  gates: Gate[];
}

export function inputsOf(route: Route, globalPipes: AppPipe[], settings: ValidationSettings): RouteInput[] {
  return declaredParameters([route], globalPipes).map(({ parameter, pipes }) => {
    const reach = settings.isOn ? 'all' : 'none';
    const chain = chainOf({ ...parameter, extractValue: () => undefined }, pipes, settings, reach);
    return { parameter, pipes, target: chain?.target, gates: chain?.steps.filter(isGate) ?? [] };
  });
}

/** The classes that a field's objects are made of. `undefined` where the app's code picks one at run time. */
export function classesIn(
  owner: Class,
  { property, hint, impliedType, nested, isTransformed }: Field,
): Class[] | undefined {
  if (hint ? !hint.fixed : nested && isTransformed) return undefined;
  const metadata = hint?.discriminator && (storage.findTypeMetadata(owner, property) as TypeMetadata | undefined);
  const subtypes = metadata?.options.discriminator?.subTypes.map(({ value }) => value) ?? [];
  return [hint?.fixed ?? impliedType, ...subtypes].filter(
    (type): type is Class => typeof type === 'function' && !scalarTypeOf(type),
  );
}
