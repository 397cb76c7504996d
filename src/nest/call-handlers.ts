import type { ArgumentsHost, PipeTransform } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { readMetadata, type Class } from '../support/classes.js';
import { lostFooting, rely, relyOnMembers, wrap } from './footing.js';
import { TAKES_SCHEMAS } from './validating-pipes.js';

// Nest prepares a resolver, a message handler and a gateway's handler in the same way, with three sets of classes.

/** A resolver's, controller's or gateway's method that answers calls. */
export interface HandlerRef {
  type: Class;
  methodName: string;
  method: object;
  /** `undefined` where Nest has failed to build a request-scoped one. */
  instance: object | undefined;
}

/** An error that has reached a handler's filters. */
export interface Caught {
  error: unknown;
  host: ArgumentsHost;
  handler: HandlerRef;
  /** Runs the filter that Nest has chosen, if one matches. */
  filter?: () => unknown;
  /** Does what Nest does with an error that no filter takes. */
  leaveToNest: (error: unknown) => unknown;
}

/** A handler's parameter as Nest prepares it. */
export interface CallParameter {
  index: number;
  type: number | string;
  data?: unknown;
  metatype?: unknown;
  schema?: unknown;
  pipes: PipeTransform[];
  extractValue: (...callArgs: unknown[]) => unknown;
}

/** Fills `args` with the values of a handler's parameters. */
export type CallResolver = (args: unknown[], ...callArgs: unknown[]) => unknown;

export type Callback = (...callArgs: unknown[]) => unknown;

export interface HandlerHooks {
  /** Stands in for a filter, and returns what one would. */
  fail(caught: Caught): unknown;
  /** @param resolverFor Makes Nest's own resolver, which runs only each parameter's `pipes`. */
  bind(
    handler: HandlerRef,
    parameters: CallParameter[],
    sharedPipes: PipeTransform[],
    resolverFor: (parameters: CallParameter[]) => CallResolver,
  ): CallResolver;
  /** Told of each prepared handler, for each call where it is request-scoped. It may replace the callback. */
  prepared(handler: HandlerRef, callback: Callback, isScoped: boolean): Callback | void;
}

/** One transport's classes. */
export interface HandlerKit {
  contextType: 'graphql' | 'rpc' | 'ws';
  creatorName: string;
  creator: object;
  filtersName: string;
  filters: object;
  /** The method of the exceptions handler that takes an error. */
  entrance: 'handle' | 'next';
  /** Reads the arguments of `create` after the instance and the callback. `undefined` is another library's handler. */
  describe(rest: unknown[]): { methodName: unknown; isScoped?: boolean } | undefined;
}

interface HasContainer {
  container: { getModules(): ModulesContainer };
}

interface Filter {
  func: (error: unknown, host: ArgumentsHost) => unknown;
  exceptionMetatypes: unknown[];
}

type Handle = (error: unknown, host: ArgumentsHost, ...rest: unknown[]) => unknown;
type ExceptionsHandler = Record<'handle' | 'next', Handle> & { filters: Filter[] };
type Create<This, Result> = (this: This, instance: object, method: { name: string }, ...rest: unknown[]) => Result;
type CreatePipesFn = (this: unknown, pipes: PipeTransform[], parameters: CallParameter[]) => CallResolver | null;

/** The handler that Nest is preparing, which it does synchronously. */
let preparing: { hooks: HandlerHooks; handler: HandlerRef; hasPipes?: true; hasFilters?: true } | undefined;

/** Hooks into the handlers of one transport. Other apps in the process go straight through. */
export class HandlerHooksByApp {
  private readonly byApp = new WeakMap<object, HandlerHooks>();

  constructor(private readonly kit: HandlerKit) {}

  set(modules: ModulesContainer, hooks: HandlerHooks): void {
    this.byApp.set(appOf(modules), hooks);
    this.wrapCreator();
    this.wrapFilters();
  }

  private hooksOf({ container }: HasContainer): HandlerHooks | undefined {
    return this.byApp.get(appOf(container.getModules()));
  }

  private wrapCreator(): void {
    const { kit } = this;
    const hooksOf = (creator: { pipesContextCreator: HasContainer }) => {
      rely(`${kit.creatorName}.pipesContextCreator`, () => creator.pipesContextCreator.container);
      return this.hooksOf(creator.pipesContextCreator);
    };
    wrap<Create<{ pipesContextCreator: HasContainer }, Callback>>(
      kit.creator,
      `${kit.creatorName}.create`,
      (create) =>
        function (instance, method, ...rest) {
          const described = kit.describe(rest);
          const hooks = described && hooksOf(this);
          if (!hooks) return create.call(this, instance, method, ...rest);

          const { methodName, isScoped = false } = described;
          rely(`${kit.creatorName}.create`, () => typeof methodName === 'string' && methodName in instance);
          const handler = { type: instance.constructor as Class, methodName: methodName as string, method, instance };
          const step: typeof preparing = (preparing = { hooks, handler });
          let callback: Callback;
          try {
            callback = create.call(this, instance, method, ...rest);
          } finally {
            preparing = undefined;
          }
          rely(`${kit.creatorName}.createPipesFn`, () => step.hasPipes);
          rely(`${kit.filtersName}.create`, () => step.hasFilters);
          return hooks.prepared(handler, callback, isScoped) ?? callback;
        },
    );
    wrap<CreatePipesFn>(
      kit.creator,
      `${kit.creatorName}.createPipesFn`,
      (createPipesFn) =>
        function (pipes, parameters) {
          if (!preparing) return createPipesFn.call(this, pipes, parameters);
          preparing.hasPipes = true;
          if (parameters.length === 0) return createPipesFn.call(this, pipes, parameters);
          checkParameters(parameters, preparing.handler);
          const resolverFor = (bound: CallParameter[]) => createPipesFn.call(this, [], bound)!;
          return preparing.hooks.bind(preparing.handler, parameters, pipes, resolverFor);
        },
    );
  }

  /** Nest also asks for filters by themselves: for a connection's hooks, and where it has failed to build an instance. */
  private wrapFilters(): void {
    const { kit } = this;
    const hooksOf = (context: HasContainer) => {
      relyOnMembers(kit.filtersName, context, ['container']);
      return this.hooksOf(context);
    };
    wrap<Create<HasContainer, ExceptionsHandler>>(
      kit.filters,
      `${kit.filtersName}.create`,
      (create) =>
        function (instance, method, ...rest) {
          const exceptions = create.call(this, instance, method, ...rest);
          const hooks = hooksOf(this);
          if (!hooks) return exceptions;
          relyOnMembers('ExceptionsHandler', exceptions, ['filters', kit.entrance]);
          if (preparing) preparing.hasFilters = true;
          const handler = preparing?.handler ?? {
            type: instance.constructor as Class,
            methodName: method.name,
            method,
            instance: isPlaceholder(instance, this.container.getModules()) ? undefined : instance,
          };
          return divert(exceptions, kit, handler, hooks);
        },
    );
  }
}

/** A parameter whose type or schema went by another name would pass unvalidated. */
function checkParameters(parameters: CallParameter[], { instance, methodName }: HandlerRef): void {
  const types = readMetadata<unknown[]>('design:paramtypes', instance!, methodName);
  for (const parameter of parameters) {
    relyOnMembers('ParamProperties', parameter, ['index', 'type', 'data', 'pipes', 'extractValue']);
    if (types && parameter.metatype !== types[parameter.index]) lostFooting('ParamProperties.metatype');
    if (TAKES_SCHEMAS) relyOnMembers('ParamProperties', parameter, ['schema']);
  }
}

/** Nest still chooses the filter, and still makes of its result what it always does. */
function divert(exceptions: ExceptionsHandler, kit: HandlerKit, handler: HandlerRef, hooks: HandlerHooks) {
  const Exceptions = exceptions.constructor as new () => ExceptionsHandler;
  const handle = exceptions[kit.entrance].bind(exceptions);
  exceptions[kit.entrance] = (error, host, ...rest) => {
    if (host.getType<string>() !== kit.contextType) return handle(error, host, ...rest);
    const handleWith = (filters: Filter[], thrown: unknown) =>
      Object.assign(new Exceptions(), { filters })[kit.entrance](thrown, host, ...rest);
    const leaveToNest = (thrown: unknown) => handleWith([], thrown);
    const standIn = (filter?: Filter): Filter => ({
      exceptionMetatypes: filter?.exceptionMetatypes ?? [],
      func: () => hooks.fail({ error, host, handler, leaveToNest, filter: filter && (() => filter.func(error, host)) }),
    });
    return handleWith([...exceptions.filters.map(standIn), standIn()], error);
  };
  return exceptions;
}

/** An app is known by its first module, because instrumentation may hand out a proxy of the container. */
export function appOf(modules: ModulesContainer): object {
  return modules.values().next().value!;
}

/** Nest keeps an object whose constructor has never run in the place of a request-scoped instance. */
function isPlaceholder(instance: object, modules: ModulesContainer): boolean {
  return [...modules.values()]
    .flatMap(({ controllers, providers }) => [...controllers.values(), ...providers.values()])
    .some((wrapper) => wrapper.instance === instance && !wrapper.isDependencyTreeStatic());
}
