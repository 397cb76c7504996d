import type { PipeTransform } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import type { Settings } from '../../options/settings.js';
import { Exchange } from '../../platform/exchange.js';
import {
  RoutePipe,
  type ArgumentResolver,
  type ResolverFactory,
  type RouteParameter,
} from '../../platform/nest-parameters.js';
import { ArrayOfPipe } from './array-of.js';
import { isParsePipe, traced } from './parse-pipes.js';
import { RequestValidator, type CheckedParameter } from '../request-validator.js';
import { schemaKeys } from '../schemas/schema-keys.js';
import { choosesItsOwnRules, isStockPipe } from './stock-pipes.js';
import { targetOf, type Target } from '../targets.js';

/** The global pipe. It decides once for each route what to validate, and runs before every other pipe. */
export class ErrorsValidationPipe extends RoutePipe {
  constructor(
    private readonly settings: Settings,
    private readonly config: ApplicationConfig,
  ) {
    super();
  }

  bind(parameters: RouteParameter[], sharedPipes: PipeTransform[], resolverFor: ResolverFactory): ArgumentResolver {
    const targets = new Map(parameters.map((parameter) => [parameter, this.targetOf(parameter, sharedPipes)]));
    const resolve = resolverFor(
      parameters.map((parameter) => rebind(parameter, sharedPipes, !!targets.get(parameter))),
    );

    const checked = [...targets].flatMap(([parameter, target]): CheckedParameter[] => {
      if (!target) return [];
      const siblings = parameters.filter((other) => other !== parameter && other.type === parameter.type);
      return [
        { parameter, target, siblingKeys: siblings.flatMap((other) => this.keysTakenBy(other, targets.get(other))) },
      ];
    });
    if (checked.length === 0) return resolve;

    const validator = new RequestValidator(
      checked.sort((a, b) => a.parameter.index - b.parameter.index),
      this.settings,
    );
    return (args, request, response, next) => {
      const pending = validator.validate(Exchange.of(request, response));
      return pending
        ? pending.then(() => resolve(args, request, response, next))
        : resolve(args, request, response, next);
    };
  }

  private targetOf(parameter: RouteParameter, sharedPipes: PipeTransform[]): Target | undefined {
    const target = this.settings.validates ? targetOf(parameter) : undefined;
    if (target?.kind === 'scalar') return sharedPipes.some(isParsePipe) ? undefined : target;
    if (target?.kind !== 'dto') return target;

    const localPipes = [
      ...sharedPipes.filter((pipe) => !this.config.getGlobalPipes().includes(pipe)),
      ...parameter.pipes,
    ];
    return localPipes.some(choosesItsOwnRules) ? undefined : target;
  }

  private keysTakenBy({ data }: RouteParameter, target: Target | undefined): string[] {
    if (typeof data === 'string') return [data];
    if (target?.kind === 'schema') return schemaKeys(target.schema);
    return target?.kind === 'dto' ? [...this.settings.validation.plans.of(target.type).permitted.keys()] : [];
  }
}

function rebind(parameter: RouteParameter, sharedPipes: PipeTransform[], isValidated: boolean): RouteParameter {
  const pipes = [...sharedPipes, ...parameter.pipes]
    .filter((pipe) => !isValidated || !(isStockPipe(pipe) || pipe instanceof ArrayOfPipe))
    .map((pipe) => traced(pipe, parameter));
  if (!isValidated) return { ...parameter, pipes };
  return {
    ...parameter,
    pipes,
    extractValue: (request, response) => Exchange.of(request, response).arguments?.[parameter.index],
  };
}
