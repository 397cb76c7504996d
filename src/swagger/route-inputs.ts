import type { TypeMetadata } from 'class-transformer';
import type { Declaration } from '../nest/route-metadata.js';
import type { Route } from '../routing/route.js';
import type { Class } from '../support/classes.js';
import { declaredParameters } from '../validation/parameters/declared-pipes.js';
import { scalarTypeOf } from '../validation/values/scalars.js';
import { pipesFor } from '../validation/parameters/parameter-pipes.js';
import { isOwn, type OwnPipe } from '../validation/parameters/argument.js';
import type { Target } from '../validation/parameters/targets.js';
import type { AppPipe } from '../validation/pipes/app-pipes.js';
import type { Field } from '../validation/plans/field.js';
import { storage } from '../validation/plans/transformer-storage.js';
import type { ValidationSettings } from '../validation/validation.options.js';

/** One parameter of a route, with the pipes that validation will run on it. */
export interface RouteInput {
  parameter: Declaration;
  pipes: AppPipe[];
  /** Absent where the module does not validate it. */
  target?: Target;
  ownPipes: OwnPipe[];
}

export function inputsOf(route: Route, globalPipes: AppPipe[], settings: ValidationSettings): RouteInput[] {
  return declaredParameters([route], globalPipes).map(({ parameter, pipes }) => {
    const reach = settings.isOn ? 'all' : 'none';
    const own = pipesFor(parameter, pipes, settings, reach);
    return { parameter, pipes, target: own?.target, ownPipes: own?.pipes.filter(isOwn) ?? [] };
  });
}

/** The classes that a field's objects are made of. `undefined` where the app's code picks one at run time. */
export function classesIn(
  owner: Class,
  { property, hint, impliedType, nested, isTransformed }: Field,
): Class[] | undefined {
  if (hint ? !hint.fixed : nested && isTransformed && !impliedType) return undefined;
  const metadata = hint?.discriminator && (storage.findTypeMetadata(owner, property) as TypeMetadata | undefined);
  const subtypes = metadata?.options.discriminator?.subTypes.map(({ value }) => value) ?? [];
  return [hint?.fixed ?? impliedType, ...subtypes].filter(
    (type): type is Class => typeof type === 'function' && !scalarTypeOf(type),
  );
}
