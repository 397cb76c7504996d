import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import * as paramtypes from '@nestjs/common/enums/route-paramtypes.enum.js';
import * as tokenFactory from '@nestjs/core/pipes/params-token-factory.js';
import { exported, lostFooting, relyOnMembers, wrap } from './footing.js';
import { RouterExecutionContext } from './route-handlers.js';

type RouteParamtypes = paramtypes.RouteParamtypes;
const RouteParamtypes = exported(paramtypes, 'RouteParamtypes');
const ParamsTokenFactory = exported(tokenFactory, 'ParamsTokenFactory');

relyOnMembers('RouteParamtypes', RouteParamtypes, [
  'BODY',
  'QUERY',
  'PARAM',
  'FILE',
  'FILES',
  'HEADERS',
  'RESPONSE',
  'NEXT',
]);
relyOnMembers('ParamsTokenFactory', ParamsTokenFactory.prototype, ['exchangeEnumForString']);
relyOnMembers('RouterExecutionContext', RouterExecutionContext.prototype, ['isPipeable']);

export type ParameterSource = 'body' | 'query' | 'path' | 'file' | 'header';

/** A handler's parameter as Nest's router prepares it. */
export interface RouteParameter {
  index: number;
  type: RouteParamtypes | string;
  /** The name in `@Query('page')`. */
  data?: unknown;
  metatype?: unknown;
  schema?: unknown;
  pipes: PipeTransform[];
  extractValue: (request: unknown, response: unknown, next: unknown) => unknown;
}

/** Fills `args` with the values of a handler's parameters. */
export type ArgumentResolver = (args: unknown[], request: unknown, response: unknown, next: unknown) => unknown;

export type ResolverFactory = (parameters: RouteParameter[]) => ArgumentResolver;

const SOURCES = new Map<unknown, ParameterSource>([
  [RouteParamtypes.BODY, 'body'],
  [RouteParamtypes.QUERY, 'query'],
  [RouteParamtypes.PARAM, 'path'],
  [RouteParamtypes.FILE, 'file'],
  [RouteParamtypes.FILES, 'file'],
  [RouteParamtypes.HEADERS, 'header'],
]);

export function sourceOf(type: unknown): ParameterSource | undefined {
  return SOURCES.get(type);
}

/** Whether Nest runs pipes on a parameter of this type. */
export function isPipeable(type: RouteParameter['type']): boolean {
  return RouterExecutionContext.prototype.isPipeable(type);
}

/** What Nest tells a pipe about a parameter. */
export function metadataOf({ type, metatype, data, schema }: RouteParameter): ArgumentMetadata {
  const token = new ParamsTokenFactory().exchangeEnumForString(type as RouteParamtypes);
  return { metatype, type: token, data, schema } as ArgumentMetadata;
}

/**
 * A global pipe that works on whole HTTP routes. Nest shows a pipe one value at a time and never the request, so an
 * ordinary one could not tell JSON from a form, or HTTP from GraphQL, without async hooks that slow the whole process.
 */
export abstract class RoutePipe implements PipeTransform {
  constructor() {
    extendRouter();
  }

  /**
   * @param sharedPipes The other pipes of the app, the controller and the route.
   * @param resolverFor Makes Nest's own resolver, which runs only each parameter's `pipes`.
   */
  abstract bind(
    parameters: RouteParameter[],
    sharedPipes: PipeTransform[],
    resolverFor: ResolverFactory,
  ): ArgumentResolver;

  /** Reached only by other transports, which it leaves alone. */
  transform(value: unknown): unknown {
    return value;
  }
}

type CreatePipesFn = (this: unknown, pipes: PipeTransform[], parameters: RouteParameter[]) => ArgumentResolver | null;

/** An app without a RoutePipe goes straight through. */
function extendRouter(): void {
  wrap<CreatePipesFn>(
    RouterExecutionContext.prototype,
    'RouterExecutionContext.createPipesFn',
    (create) =>
      function (pipes, parameters) {
        if (!Array.isArray(pipes) || !Array.isArray(parameters)) lostFooting('RouterExecutionContext.createPipesFn');
        // The last, because the rehearsal has one of its own.
        const routePipe = pipes.findLast((pipe) => pipe instanceof RoutePipe);
        if (!routePipe || parameters.length === 0) return create.call(this, pipes, parameters);

        relyOnMembers('ParamProperties', parameters[0], ['index', 'type', 'pipes', 'extractValue']);
        const others = pipes.filter((pipe) => pipe !== routePipe);
        return routePipe.bind(parameters, others, (bound) => create.call(this, [], bound)!);
      },
  );
}
