import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import * as constants from '@nestjs/websockets/constants.js';
import * as filtersContext from '@nestjs/websockets/context/exception-filters-context.js';
import * as contextCreator from '@nestjs/websockets/context/ws-context-creator.js';
import { readMetadata, type Class } from '../support/classes.js';
import { isObject } from '../support/objects.js';
import { HandlerHooksByApp, type HandlerHooks } from './call-handlers.js';
import { exported, rely, wrap } from './footing.js';
import { methodsOf } from './route-metadata.js';

const GATEWAY_METADATA = exported(constants, 'GATEWAY_METADATA');
const MESSAGE_MAPPING_METADATA = exported(constants, 'MESSAGE_MAPPING_METADATA');

const handlers = new HandlerHooksByApp({
  contextType: 'ws',
  creatorName: 'WsContextCreator',
  creator: exported(contextCreator, 'WsContextCreator').prototype,
  filtersName: 'ExceptionFiltersContext',
  filters: exported(filtersContext, 'ExceptionFiltersContext').prototype,
  entrance: 'handle',
  describe: ([, methodName]) => ({ methodName }),
});

/** Returns the check that Nest has reached the hooks, for when the gateways are connected. */
export function hookGateways(modules: ModulesContainer, hooks: HandlerHooks): (config: ApplicationConfig) => void {
  let isReached = false;
  handlers.set(modules, {
    ...hooks,
    prepared(handler, callback, isScoped) {
      isReached = true;
      return hooks.prepared(handler, callback, isScoped);
    },
  });
  return (config) => rely('WsContextCreator.create', () => isReached || !preparesAtBoot(modules, config));
}

/** Anything request-scoped has Nest prepare a handler only for a message. An app that serves no socket has no adapter. */
function preparesAtBoot(modules: ModulesContainer, config: ApplicationConfig): boolean {
  const scoped = [
    config.getGlobalRequestGuards(),
    config.getGlobalRequestPipes(),
    config.getGlobalRequestInterceptors(),
  ];
  if (!config.getIoAdapter() || scoped.flat().length > 0) return false;
  return [...modules.values()]
    .flatMap(({ providers }) => [...providers.values()])
    .some(
      (wrapper) =>
        !wrapper.isNotMetatype && takesMessages(wrapper.metatype as Class) && wrapper.isDependencyTreeStatic(),
    );
}

function takesMessages(type: Class): boolean {
  return (
    !!readMetadata(GATEWAY_METADATA, type) &&
    methodsOf(type).some(([, method]) => readMetadata(MESSAGE_MAPPING_METADATA, method))
  );
}

const upgrades = new WeakMap<object, unknown>();

type Connect = (client: unknown, ...rest: unknown[]) => unknown;

/** A client of `ws` does not know the request that opened it. Only the listener for connections is told. */
export function keepUpgradeRequests(config: ApplicationConfig): void {
  wrap<(adapter: object) => void>(config, 'ApplicationConfig.setIoAdapter', (set) => (adapter) => {
    wrap<(server: unknown, connect: Connect) => unknown>(
      adapter,
      'WebSocketAdapter.bindClientConnect',
      (bind) => (server, connect) =>
        bind.call(adapter, server, (client, ...rest) => {
          if (isObject(client) && rest[0]) upgrades.set(client, rest[0]);
          return connect(client, ...rest);
        }),
    );
    set.call(config, adapter);
  });
}

export function upgradeRequestOf(client: object): unknown {
  return upgrades.get(client);
}
