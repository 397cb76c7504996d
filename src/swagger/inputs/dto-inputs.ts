import type { Target } from '../../validation/parameters/targets.js';
import { scalarTypeOf, type ValueType } from '../../validation/values/scalars.js';
import type { RouteInput } from '../route-inputs.js';
import { hidesChoices, type Use } from './models.js';

/** A parameter that the module validates by a DTO class, by `oneOf`, or as a list of scalars. */
export interface DtoInput {
  index: number;
  source: Target['source'];
  name?: string;
  isList: boolean;
  /** `asDto`, `arrayOf`, `oneOf` or `@HeaderDto()` has named the type. */
  isNamed: boolean;
  /** Where it has one class. */
  use?: Use;
  /** The classes of a `oneOf`. */
  variants?: Use[];
  scalar?: ValueType;
}

export function dtoInputsOf(inputs: RouteInput[]): DtoInput[] {
  return inputs.flatMap(({ parameter: { index }, target, ownPipes }): DtoInput | [] => {
    const plans = ownPipes.at(0)?.options.plans;
    if (!plans || !target || target.kind === 'schema' || target.kind === 'scalar') return [];
    const { source, name, use } = target;
    const input = { index, source, name, isList: !!use?.isList, isNamed: !!use };
    const how = { plans, groups: use?.groups, partial: use?.partial };
    if (target.kind !== 'mixed') return { ...input, use: { ...how, type: target.type } };
    const union = target.use.type;
    if (typeof union === 'function') return { ...input, scalar: scalarTypeOf(union) };
    const variants = [...union.classes].map(([value, type]) => ({ ...how, type, tag: { key: union.key, value } }));
    return { ...input, variants };
  });
}

/** Whether Swagger would miss or misread its parameters. Older releases list a nested DTO's keys as if they were flat. */
export function needsOwnParameters({ source, name, isNamed, use }: DtoInput): boolean {
  if (source === 'body') return false;
  if (isNamed || !use) return true;
  const { fields } = use.plans.of(use.type);
  if (fields.some((field) => field.name !== field.property || hidesChoices(use.type, field))) return true;
  return source === 'query' && (!!name || fields.some(({ holds }) => holds));
}

/**
 * The types that Swagger is to see in place of TypeScript's, by index. It skips a parameter of the type `Object`.
 * `String` holds the place of a body that is no one class.
 */
export function shownTypes(inputs: DtoInput[]): Map<number, unknown> {
  return new Map(
    inputs.flatMap((input): [number, unknown][] => {
      if (needsOwnParameters(input)) return [[input.index, Object]];
      return input.source === 'body' && input.isNamed ? [[input.index, input.use?.type ?? String]] : [];
    }),
  );
}
