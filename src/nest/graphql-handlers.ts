// Nest's inner files need what its main file loads, and an app may import this entry point first.
import '@nestjs/core';
import type { ModulesContainer } from '@nestjs/core';
import * as filtersContext from '@nestjs/core/exceptions/external-exception-filter-context.js';
import * as contextCreator from '@nestjs/core/helpers/external-context-creator.js';
import { AbstractGraphQLDriver } from '@nestjs/graphql';
import type { GraphQLFieldResolver, GraphQLSchema } from 'graphql';
import type { Class } from '../support/classes.js';
import { HandlerHooksByApp, type HandlerHooks, type HandlerRef } from './call-handlers.js';
import { exported, rely, relyOnMembers, wrap } from './footing.js';

const handlers = new HandlerHooksByApp({
  contextType: 'graphql',
  creatorName: 'ExternalContextCreator',
  creator: exported(contextCreator, 'ExternalContextCreator').prototype,
  filtersName: 'ExternalExceptionFilterContext',
  filters: exported(filtersContext, 'ExternalExceptionFilterContext').prototype,
  entrance: 'next',
  describe: ([methodName, , , contextId, , , contextType]) =>
    contextType === 'graphql' ? { methodName, isScoped: contextId !== undefined } : undefined,
});

/** What a driver is started with. A federation's gateway has no schema of its own. */
export interface DriverOptions {
  schema?: GraphQLSchema;
  context?: unknown;
  /** Apollo's */
  fieldResolver?: GraphQLFieldResolver;
  /** Mercurius's */
  jit?: number;
}

/** Finds the handler of a field, by `Song.artist`. */
export type FieldHandlers = ReadonlyMap<string, HandlerRef>;

export interface ResolverHooks extends HandlerHooks {
  /** Surrounds the start of each of the app's drivers. */
  start(options: DriverOptions, fields: FieldHandlers, start: (options: DriverOptions) => Promise<void>): Promise<void>;
}

interface Driver {
  graphQlFactory: { resolversExplorerService: object };
}

type CreateContextCallback = (
  this: unknown,
  instance: object,
  prototype: Record<string, object>,
  wrapper: unknown,
  module: unknown,
  field: { type: string; name: string; methodName: string },
  isScoped: boolean,
  ...rest: unknown[]
) => unknown;

/** Call it once the providers exist, and before `onModuleInit`. Returns the check that Nest has reached the hooks. */
export function hookResolvers(modules: ModulesContainer, hooks: ResolverHooks): () => void {
  const prepared = new Set<object | undefined>();
  handlers.set(modules, {
    ...hooks,
    prepared(handler, callback, isScoped) {
      if (!isScoped) prepared.add(handler.instance);
      return hooks.prepared(handler, callback, isScoped);
    },
  });
  const drivers = [...modules.values()].flatMap(
    ({ providers }) => providers.get(AbstractGraphQLDriver)?.instance ?? [],
  );
  const unstarted = new Set(drivers as Driver[]);
  for (const driver of unstarted) {
    const fields = watchFields(driver);
    wrap<(options: DriverOptions) => Promise<void>>(driver, 'AbstractGraphQLDriver.start', (start) => (options) => {
      unstarted.delete(driver);
      // Only a field resolver may go without Nest's pipes.
      const roots = [...fields].filter(([name, { instance }]) => instance && /^(?:Query|Mutation)\./.test(name));
      rely(
        'ExternalContextCreator.create',
        () => roots.length === 0 || roots.some(([, root]) => prepared.has(root.instance)),
      );
      return hooks.start(options, fields, (changed) => start.call(driver, changed));
    });
  }
  return () => rely('AbstractGraphQLDriver.start', () => unstarted.size === 0);
}

/** Nest calls a field resolver directly where it can, and then nothing else tells whose it is. */
function watchFields(driver: Driver): FieldHandlers {
  const fields = new Map<string, HandlerRef>();
  relyOnMembers('AbstractGraphQLDriver', driver, ['graphQlFactory']);
  relyOnMembers('GraphQLFactory', driver.graphQlFactory, ['resolversExplorerService']);
  wrap<CreateContextCallback>(
    driver.graphQlFactory.resolversExplorerService,
    'ResolversExplorerService.createContextCallback',
    (create) =>
      function (instance, prototype, wrapper, module, field, isScoped, ...rest) {
        relyOnMembers('ResolverMetadata', field, ['type', 'name', 'methodName']);
        const { methodName } = field;
        fields.set(`${field.type}.${field.name}`, {
          type: instance.constructor as Class,
          methodName,
          method: prototype[methodName],
          instance: isScoped ? undefined : instance,
        });
        return create.call(this, instance, prototype, wrapper, module, field, isScoped, ...rest);
      },
  );
  return fields;
}
