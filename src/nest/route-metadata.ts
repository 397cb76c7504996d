import { RequestMethod, VersioningType } from '@nestjs/common';
import { ApplicationConfig, MetadataScanner } from '@nestjs/core';
import * as pathFactory from '@nestjs/core/router/route-path-factory.js';
import { readMetadata, type Class } from '../support/classes.js';
import type { ControllerRef } from './container.js';
import { exported, rely, relyOnMembers } from './footing.js';
import {
  HOST_METADATA,
  HTTP_CODE_METADATA,
  METHOD_METADATA,
  PARAMTYPES_METADATA,
  PATH_METADATA,
  PIPES_METADATA,
  RENDER_METADATA,
  ROUTE_ARGS_METADATA,
  SSE_METADATA,
  VERSION_METADATA,
} from './metadata-keys.js';
import type { RouteParameter } from './parameters.js';

// What Nest's own decorators say of a controller and its methods.

const RoutePathFactory = exported(pathFactory, 'RoutePathFactory');

export type Handler = (...args: unknown[]) => unknown;

/** A parameter as its decorators declare it, before the router has prepared it. */
export type Declaration = Omit<RouteParameter, 'extractValue'>;

export function methodsOf(type: Class): [name: string, method: Handler][] {
  const prototype = type.prototype as Record<string, Handler>;
  return new MetadataScanner().getAllMethodNames(prototype).map((name) => [name, prototype[name]]);
}

export function isController(type: Class): boolean {
  return readMetadata(PATH_METADATA, type) !== undefined;
}

export function isRouteMethod(method: object): boolean {
  return readMetadata(PATH_METADATA, method) !== undefined;
}

export function haveSameMethodAndPath(a: object, b: object): boolean {
  return [PATH_METADATA, METHOD_METADATA].every((key) => readMetadata(key, a) === readMetadata(key, b));
}

/** `GET`, or `ALL` */
export function httpMethodOf(handler: Handler): string {
  return RequestMethod[readMetadata<RequestMethod>(METHOD_METADATA, handler)!];
}

export function successStatusOf(handler: Handler): number {
  return readMetadata(HTTP_CODE_METADATA, handler) ?? (httpMethodOf(handler) === 'POST' ? 201 : 200);
}

export function hostsOf(controller: Class): (string | RegExp)[] {
  return [readMetadata<string | RegExp | (string | RegExp)[]>(HOST_METADATA, controller) ?? []].flat();
}

/** The template in `@Render()`. */
export function viewOf(method: Handler): string | undefined {
  return readMetadata(RENDER_METADATA, method);
}

export function sendsEvents(method: Handler): boolean {
  return !!readMetadata(SSE_METADATA, method);
}

/** The `@Version()` of a controller or a handler itself, not one that it inherits. */
export function ownNestVersion(target: object): unknown {
  return Reflect.getOwnMetadata(VERSION_METADATA, target);
}

export function setNestVersion(target: object, version: string): void {
  Reflect.defineMetadata(VERSION_METADATA, version, target);
}

/** Whole patterns, with the global prefix. */
export function pathsOf({ type, modulePath }: ControllerRef, handler: Handler, config: ApplicationConfig): string[] {
  const factory = new RoutePathFactory(config);
  const method = readMetadata<RequestMethod>(METHOD_METADATA, handler);
  const own = (target: object) => [readMetadata<string | string[]>(PATH_METADATA, target) ?? '/'].flat();
  const versioningOptions = config.getVersioning();
  const methodVersion =
    readMetadata<string>(VERSION_METADATA, handler) ??
    readMetadata<string>(VERSION_METADATA, type) ??
    versioningOptions?.defaultVersion;
  const common = { globalPrefix: config.getGlobalPrefix(), modulePath, versioningOptions };
  return own(type).flatMap((ctrlPath) =>
    own(handler).flatMap((methodPath) => factory.create({ ...common, methodVersion, ctrlPath, methodPath }, method)),
  );
}

export function checkRouteReaders(): void {
  relyOnMembers('MetadataScanner', MetadataScanner.prototype, ['getAllMethodNames']);
  relyOnMembers('RoutePathFactory', RoutePathFactory.prototype, ['create']);
  const parts = { globalPrefix: 'a', methodVersion: '1', modulePath: '/b', ctrlPath: '/c', methodPath: '/d' };
  const versioningOptions = { type: VersioningType.URI } as const;
  const factory = new RoutePathFactory(new ApplicationConfig());
  const [path] = factory.create({ ...parts, versioningOptions }, RequestMethod.GET);
  for (const [name, part] of Object.entries(parts)) rely(`RoutePathMetadata.${name}`, () => path.includes(part));
}

export function pipesOf(target: object): unknown[] {
  return readMetadata(PIPES_METADATA, target) ?? [];
}

export function parameterTypesOf(controller: Class, methodName: string): unknown[] | undefined {
  return readMetadata(PARAMTYPES_METADATA, controller.prototype as object, methodName);
}

export function parametersOf(controller: Class, methodName: string): Declaration[] {
  const declared = readMetadata<Record<string, RouteParameter>>(ROUTE_ARGS_METADATA, controller, methodName) ?? {};
  const metatypes = parameterTypesOf(controller, methodName) ?? [];
  // Keys are "type:index", and a custom decorator's type is no number.
  return Object.keys(declared).map((key) => {
    const { index, data, schema, pipes } = declared[key];
    return { index, data, schema, pipes, type: /^\d+:/.test(key) ? parseInt(key) : key, metatype: metatypes[index] };
  });
}
