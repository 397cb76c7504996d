import * as nest from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { Module } from '@nestjs/core/injector/module.js';
import { isThenable, orUndefined } from '../support/objects.js';

// An app made with `preview: true` has run no constructor and no factory.

/**
 * Runs a provider's factory, and those of its own module that it needs. `undefined` where that is not enough.
 * @param given Instances by their token, for the dependencies that no factory can make.
 */
export function previewOf<T>(modules: ModulesContainer, token: symbol, given: Map<unknown, unknown>): T | undefined {
  const module = [...modules.values()].find(({ providers }) => providers.has(token));
  return module && (make(module, token, given) as T | undefined);
}

/** The app's configuration, with a class in place of each global pipe that Nest has not made. */
export function withPipeClasses(config: ApplicationConfig): ApplicationConfig {
  const classOf = (pipe: nest.PipeTransform | null) =>
    pipe ? (Object.keys(pipe).length > 0 ? pipe : pipe.constructor) : Object;
  const getGlobalPipes = () => config.getGlobalPipes().map(classOf);
  return Object.assign(Object.create(config) as ApplicationConfig, { getGlobalPipes });
}

/** Nest's own pipes need nothing from the app, so they can be made here. */
export function previewPipe(type: unknown): unknown {
  const isStock = Object.values<unknown>(nest).includes(type);
  return isStock ? orUndefined(() => new (type as new () => unknown)()) : undefined;
}

function make(module: Module, token: unknown, given: Map<unknown, unknown>): unknown {
  const { inject, metatype } = module.providers.get(token as symbol) ?? {};
  if (!inject || !metatype) return undefined;
  const dependencies = inject.map((dependency) => given.get(dependency) ?? make(module, dependency, given));
  if (dependencies.includes(undefined)) return undefined;
  const made = (metatype as (...args: unknown[]) => unknown)(...dependencies);
  if (!isThenable(made)) return made;
  // Nothing waits for it, so its failure must not end the process.
  made.then(undefined, () => undefined);
  return undefined;
}
