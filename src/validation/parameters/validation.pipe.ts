import type { PipeTransform } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import type { HintSettings } from '../../hints/hint-delivery.js';
import { RoutePipe, type ArgumentResolver, type ResolverFactory, type RouteParameter } from '../../nest/parameters.js';
import { Exchange } from '../../platform/exchange.js';
import { appPipe, type AppPipe } from '../pipes/app-pipes.js';
import { traced } from '../pipes/parse-pipes.js';
import { schemaKeys } from '../schemas/schema-keys.js';
import type { ValidationSettings } from '../validation-settings.js';
import { chainOf, type Reach } from './chain.js';
import { RequestValidator, type CheckedParameter } from './request-validator.js';
import type { Target } from './targets.js';
import { wantsHints } from '../decorators/unpermitted-params.interceptor.js';

/** The global pipe. It lays out the steps of each parameter once for its route, and leaves the others to Nest. */
export class ErrorsValidationPipe extends RoutePipe {
  /** Told of the pipes that exist only within a request, which the boot could not see. */
  onGlobalPipes?: (pipes: AppPipe[]) => void;

  constructor(
    private readonly settings: ValidationSettings,
    private readonly hints: HintSettings,
    private readonly config: ApplicationConfig,
  ) {
    super();
  }

  bind(parameters: RouteParameter[], sharedPipes: PipeTransform[], resolverFor: ResolverFactory): ArgumentResolver {
    // Less this pipe itself.
    const globals = this.config.getGlobalPipes().length + this.config.getGlobalRequestPipes().length - 1;
    const shared = sharedPipes.map((pipe, index) => appPipe(pipe, index < globals ? 'global' : 'route'));
    this.onGlobalPipes?.(shared.slice(0, globals));
    const resolverWith = (reach: Reach) => this.resolverWith(reach, parameters, shared, resolverFor);
    if (this.settings.isOn) return resolverWith('all');

    const plain = resolverWith('none');
    let hinting: ArgumentResolver | undefined;
    return (args, request, response, next) =>
      (wantsHints(request) ? (hinting ??= resolverWith('hints')) : plain)(args, request, response, next);
  }

  private resolverWith(
    reach: Reach,
    parameters: RouteParameter[],
    shared: AppPipe[],
    resolverFor: ResolverFactory,
  ): ArgumentResolver {
    const chains = new Map(
      parameters.map((parameter) => {
        const pipes = [...shared, ...parameter.pipes.map((pipe) => appPipe(pipe, 'parameter'))];
        return [parameter, chainOf(parameter, pipes, this.settings, reach)];
      }),
    );
    const others = parameters
      .filter((parameter) => !chains.get(parameter))
      .map((parameter) => {
        const pipes = [...shared.map(({ pipe }) => pipe), ...parameter.pipes];
        return { ...parameter, pipes: pipes.map((pipe) => traced(pipe, parameter)) };
      });
    const resolveOthers = others.length > 0 ? resolverFor(others) : undefined;
    if (others.length === parameters.length) return resolveOthers!;

    const checked = [...chains].flatMap(([parameter, chain]): CheckedParameter[] => {
      if (!chain) return [];
      const siblings = parameters.filter((other) => other !== parameter && other.type === parameter.type);
      const siblingKeys = siblings.flatMap((other) => this.keysTakenBy(other, chains.get(other)?.target));
      return [{ parameter, chain, siblingKeys }];
    });
    checked.sort((a, b) => a.parameter.index - b.parameter.index);
    const validator = new RequestValidator(checked, this.settings, this.hints, reach === 'all');
    return (args, request, response, next) => {
      const pending = validator.resolve(args, Exchange.of(request, response), next);
      if (!resolveOthers) return pending;
      return pending
        ? pending.then(() => resolveOthers(args, request, response, next))
        : resolveOthers(args, request, response, next);
    };
  }

  private keysTakenBy({ data }: RouteParameter, target: Target | undefined): string[] {
    if (typeof data === 'string') return [data];
    if (target?.kind === 'schema') return schemaKeys(target.schema);
    return target?.kind === 'dto' ? [...this.settings.plans.of(target.type).permitted.keys()] : [];
  }
}
