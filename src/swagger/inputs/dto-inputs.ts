import type { Target } from '../../validation/parameters/targets.js';
import type { RouteInput } from '../route-inputs.js';
import type { Use } from './models.js';

/** A parameter that the module validates by a DTO class. */
export interface DtoInput {
  index: number;
  source: Target['source'];
  name?: string;
  isList: boolean;
  /** `asDto`, `arrayOf` or `@HeaderDto()` has named the class. */
  isNamed: boolean;
  use: Use;
}

export function dtoInputsOf(inputs: RouteInput[]): DtoInput[] {
  return inputs.flatMap(({ parameter: { index }, target, ownPipes }) => {
    const plans = ownPipes.at(0)?.options.plans;
    if (!plans || (target?.kind !== 'dto' && target?.kind !== 'array')) return [];
    const { source, name, kind, type, use } = target;
    return {
      index,
      source,
      name,
      isList: kind === 'array',
      isNamed: !!use,
      use: { type, plans, groups: use?.groups, partial: use?.partial },
    };
  });
}

/** Whether Swagger would miss or misread its parameters. Older releases list a nested DTO's keys as if they were flat. */
export function needsOwnParameters({ source, name, isNamed, use }: DtoInput): boolean {
  if (source === 'body') return false;
  return isNamed || (source === 'query' && (!!name || use.plans.of(use.type).fields.some(({ holds }) => holds)));
}

/** The types that Swagger is to see in place of TypeScript's, by index. It skips a parameter of the type `Object`. */
export function shownTypes(inputs: DtoInput[]): Map<number, unknown> {
  return new Map(
    inputs.flatMap((input): [number, unknown][] => {
      if (needsOwnParameters(input)) return [[input.index, Object]];
      return input.source === 'body' && input.isNamed ? [[input.index, input.use.type]] : [];
    }),
  );
}
