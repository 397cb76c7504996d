import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { ParamsTokenFactory } from '@nestjs/core/pipes/params-token-factory.js';
import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';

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
  /** Whether Nest has handed it a route. */
  isBound = false;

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

let isExtended = false;

/** An app without a RoutePipe goes straight through. */
function extendRouter(): void {
  if (isExtended) return;
  isExtended = true;
  const router = RouterExecutionContext.prototype as unknown as { createPipesFn: CreatePipesFn };
  const original = router.createPipesFn;

  router.createPipesFn = function (pipes, parameters) {
    const routePipe = pipes.find((pipe) => pipe instanceof RoutePipe);
    if (routePipe) routePipe.isBound = true;
    if (!routePipe || parameters.length === 0) return original.call(this, pipes, parameters);

    const others = pipes.filter((pipe) => pipe !== routePipe);
    return routePipe.bind(parameters, others, (bound) => original.call(this, [], bound)!);
  };
}
