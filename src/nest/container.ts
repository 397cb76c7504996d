import type { Type } from '@nestjs/common';
import { ContextIdFactory, ModuleRef, ModulesContainer } from '@nestjs/core';
import * as unknownDependencies from '@nestjs/core/errors/exceptions/unknown-dependencies.exception.js';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import type { Module } from '@nestjs/core/injector/module.js';
import * as requestConstants from '@nestjs/core/router/request/request-constants.js';
import { readMetadata, type Class } from '../support/classes.js';
import type { Dictionary } from '../support/objects.js';
import { exported, lostFooting, relyOnMembers } from './footing.js';
import { MODULE_PATH } from './metadata-keys.js';

const UnknownDependenciesException = exported(unknownDependencies, 'UnknownDependenciesException');
const REQUEST_CONTEXT_ID = exported(requestConstants, 'REQUEST_CONTEXT_ID');

export interface ControllerRef {
  type: Class;
  /** The prefix that `RouterModule` gives it. */
  modulePath?: string;
  isRequestScoped: boolean;
  /** The one instance that its module has made of a pipe's class, if it has. */
  injectable(type: unknown): unknown;
  /** The instance that serves a request. */
  instanceFor(request: object): Promise<Dictionary>;
}

const BRAND = Symbol.for('nestjs-rescue.container');

/** Reads an app's modules, controllers and providers. */
export class Container {
  static readonly [BRAND] = true;

  constructor(
    private readonly modules: ModulesContainer,
    private readonly ownModule: ModuleRef,
  ) {
    checkModules(modules);
  }

  controllers(): ControllerRef[] {
    return [...this.modules.values()].flatMap((module) => {
      const modulePath =
        readMetadata<string>(MODULE_PATH + this.modules.applicationId, module.metatype) ??
        readMetadata<string>(MODULE_PATH, module.metatype);
      return [...module.controllers.values()].map((wrapper) => ({
        type: wrapper.metatype as Class,
        modulePath,
        isRequestScoped: !wrapper.isDependencyTreeStatic(),
        injectable: (type: unknown) => staticInstanceOf(module.injectables.get(type as Class)),
        instanceFor: (request: object) => instanceFor(module, wrapper, request),
      }));
    });
  }

  /** The classes of all controllers and providers, each with its instance where there is only one. */
  classes(): { type: Class; instance?: object }[] {
    const controllers = [...this.modules.values()].flatMap((module) => [...module.controllers.values()]);
    return [...controllers, ...this.providers()]
      .filter((wrapper) => !wrapper.isNotMetatype)
      .map((wrapper) => ({ type: wrapper.metatype as Class, instance: wrapper.instance as object | undefined }));
  }

  /** The instances that the app's modules provide under a token. Ask again after the boot: until then they are blanks. */
  provided<T>(token: unknown, exceptModule?: Class): T[] {
    return this.providers()
      .filter((wrapper) => wrapper.token === token && !(exceptModule && isLike(wrapper.host, exceptModule)))
      .map((wrapper) => {
        if (wrapper.isDependencyTreeStatic()) return wrapper.instance as T;
        throw new Error(
          `nestjs-rescue: ${String(wrapper.name)} cannot be request-scoped. Its argument has the request's data.`,
        );
      });
  }

  /** The instance of a provider, if the app has one for all requests. */
  singleton(token: unknown): object | undefined {
    return staticInstanceOf(this.providers().find((wrapper) => wrapper.token === token)) as object | undefined;
  }

  /** Instantiates a class in the first module that can supply its dependencies. */
  async create<T>(type: Type<T>): Promise<T> {
    let firstError: unknown;
    for (const moduleRef of new Set([this.ownModule, ...[...this.modules.values()].map(moduleRefOf)])) {
      try {
        return await moduleRef.create(type);
      } catch (error) {
        if (!(error instanceof UnknownDependenciesException)) throw error;
        firstError ??= error;
      }
    }
    throw firstError;
  }

  private providers(): InstanceWrapper[] {
    return [...this.modules.values()].flatMap((module) => [...module.providers.values()]);
  }
}

function checkModules(modules: ModulesContainer): void {
  relyOnMembers('ModulesContainer', modules, ['applicationId']);
  const all = [...modules.values()];
  relyOnMembers('Module', all[0], ['metatype', 'controllers', 'providers', 'injectables', 'getProviderByKey']);
  // Nest's core module has a factory for this token, and a factory's wrapper has every member.
  const wrapper =
    all.map(({ providers }) => providers.get(ModulesContainer)).find(Boolean) ?? lostFooting('Module.providers');
  relyOnMembers('InstanceWrapper', wrapper, [
    ...['token', 'name', 'metatype', 'inject', 'host', 'instance'],
    ...['isNotMetatype', 'isTransient', 'isDependencyTreeStatic'],
  ]);
}

/** The package's module is also known by its `Container`, because each of the two builds has a class of its own. */
function isLike(module: Module | undefined, type: Class): boolean {
  return module?.metatype === type || [...(module?.providers.keys() ?? [])].some((token) => BRAND in Object(token));
}

function staticInstanceOf(wrapper: InstanceWrapper | undefined): unknown {
  return wrapper?.isDependencyTreeStatic() && !wrapper.isTransient ? wrapper.instance : undefined;
}

function moduleRefOf(module: Module): ModuleRef {
  return module.getProviderByKey<ModuleRef>(ModuleRef).instance;
}

async function instanceFor(module: Module, wrapper: InstanceWrapper, request: object): Promise<Dictionary> {
  if (wrapper.isDependencyTreeStatic()) return wrapper.instance as Dictionary;
  const moduleRef = moduleRefOf(module);
  const contextId = ContextIdFactory.getByRequest(request);
  if (!(REQUEST_CONTEXT_ID in request)) moduleRef.registerRequestByContextId(request, contextId);
  return moduleRef.resolve(wrapper.token as Type<Dictionary>, contextId);
}
