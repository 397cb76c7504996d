import * as common from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { BaseRpcExceptionFilter, NestMicroservice, type Server } from '@nestjs/microservices';
import * as constants from '@nestjs/microservices/constants.js';
import * as filtersContext from '@nestjs/microservices/context/exception-filters-context.js';
import * as contextCreator from '@nestjs/microservices/context/rpc-context-creator.js';
import { readMetadata, type Class } from '../support/classes.js';
import { appOf, HandlerHooksByApp, type HandlerHooks, type HandlerRef } from './call-handlers.js';
import { exported, lostFooting, relyOnMembers, wrap } from './footing.js';
import { methodsOf } from './route-metadata.js';

const PATTERN_METADATA = exported(constants, 'PATTERN_METADATA');
// Read so that a bundler does not miss it in Nest 10.
const { IntrinsicException } = { ...common } as Partial<typeof common>;

const handlers = new HandlerHooksByApp({
  contextType: 'rpc',
  creatorName: 'RpcContextCreator',
  creator: exported(contextCreator, 'RpcContextCreator').prototype,
  filtersName: 'ExceptionFiltersContext',
  filters: exported(filtersContext, 'ExceptionFiltersContext').prototype,
  entrance: 'handle',
  describe: ([, methodName]) => ({ methodName }),
});

/** The apps whose hooks Nest has yet to reach. */
const unreached = new WeakSet<object>();

interface Microservice {
  container: { getModules(): ModulesContainer };
  serverInstance: Server;
  close(): Promise<unknown>;
}

/** Hooks into an app's message handlers, also those of a hybrid app's microservice without `inheritAppConfig`. */
export function hookMessageHandlers(modules: ModulesContainer, hooks: HandlerHooks): void {
  const app = appOf(modules);
  unreached.add(app);
  handlers.set(modules, {
    ...hooks,
    prepared(handler, callback, isScoped) {
      unreached.delete(app);
      return hooks.prepared(handler, callback, isScoped);
    },
  });
  wrap<(this: Microservice, ...args: unknown[]) => Promise<unknown>>(
    NestMicroservice.prototype,
    'NestMicroservice.listen',
    (listen) =>
      async function (...args) {
        relyOnMembers('NestMicroservice', this, ['container', 'serverInstance']);
        // A microservice without HTTP prepares its handlers only now.
        const result = await listen.apply(this, args);
        if (!hasEscaped(this)) return result;
        await this.close();
        lostFooting('RpcContextCreator.create');
      },
  );
}

/** Whether it has handlers that the hooks have not seen. Request-scoped ones are prepared only for a message. */
function hasEscaped({ container, serverInstance }: Microservice): boolean {
  const modules = container.getModules();
  if (!unreached.has(appOf(modules)) || serverInstance.getHandlers().size === 0) return false;
  const listeners = [...modules.values()]
    .flatMap(({ controllers }) => [...controllers.values()])
    .filter(({ metatype }) => methodsOf(metatype as Class).some(([, method]) => patternsOf({ method }).length > 0));
  return listeners.length > 0 && listeners.every((wrapper) => wrapper.isDependencyTreeStatic());
}

export function patternsOf({ method }: Pick<HandlerRef, 'method'>): unknown[] {
  return [readMetadata(PATTERN_METADATA, method) ?? []].flat();
}

/**
 * The object that Nest itself would reply with, for the caller to fill. RabbitMQ's `nackOnInternalError` knows it by
 * its identity. Nest logs no `IntrinsicException`, and a Nest without that class has no such option either.
 */
export function internalErrorReply(): object {
  let reply = {};
  if (IntrinsicException) {
    new BaseRpcExceptionFilter()
      .handleUnknownError(Object.create(IntrinsicException.prototype), 'error')
      .subscribe({ error: (made: object) => (reply = made) });
  }
  return reply;
}
