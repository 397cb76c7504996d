import { RequestMethod } from '@nestjs/common';
import {
  HOST_METADATA,
  HTTP_CODE_METADATA,
  METHOD_METADATA,
  PARAMTYPES_METADATA,
  PATH_METADATA,
  ROUTE_ARGS_METADATA,
  VERSION_METADATA,
} from '@nestjs/common/constants.js';
import { MetadataScanner, type ApplicationConfig } from '@nestjs/core';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory.js';
import { RESPOND_TO, TAKES_FORMAT } from '../formats/respond-to.decorator.js';
import { NATIVE_ERRORS } from '../handling/native-errors.decorator.js';
import { UNPERMITTED_PARAMS } from '../hints/unpermitted-params.decorator.js';
import type { ControllerRef } from '../platform/nest-container.js';
import type { RouteParameter } from '../platform/nest-parameters.js';
import { readMetadata, type Class } from '../support/objects.js';
import { targetOf } from '../validation/targets.js';
import { API_VERSION, TAKES_VERSION } from '../versioning/api-version.decorator.js';
import type { Handler, Route } from './route.js';

export function methodsOf(type: Class): [name: string, method: Handler][] {
  const prototype = type.prototype as Record<string, Handler>;
  return new MetadataScanner().getAllMethodNames(prototype).map((name) => [name, prototype[name]]);
}

export function isRouteMethod(method: object): boolean {
  return readMetadata(PATH_METADATA, method) !== undefined;
}

/** Whether two functions are one route method. Instrumentation wraps handlers, and copies name and metadata. */
export function isSameHandler(a: { name: string }, b: { name: string }): boolean {
  return (
    a.name === b.name &&
    [PATH_METADATA, METHOD_METADATA, API_VERSION].every((key) => readMetadata(key, a) === readMetadata(key, b))
  );
}

export function scanRoutes(controller: ControllerRef, config: ApplicationConfig): Route[] {
  const { type } = controller;
  return methodsOf(type)
    .filter(([, handler]) => isRouteMethod(handler))
    .map(([methodName, handler]) => {
      const option = <T>(key: string) => readMetadata<T>(key, handler) ?? readMetadata<T>(key, type);
      const since = option<number>(API_VERSION);
      const method = RequestMethod[readMetadata<RequestMethod>(METHOD_METADATA, handler)!];
      return {
        controller,
        name: `${type.name}.${methodName}`,
        handler,
        method,
        paths: pathsOf(controller, handler, config),
        hosts: [readMetadata<string | RegExp | (string | RegExp)[]>(HOST_METADATA, type) ?? []].flat(),
        since,
        isVersionAware: since !== undefined || !!readMetadata(TAKES_VERSION, type, methodName),
        formats: option(RESPOND_TO),
        takesFormat: !!readMetadata(TAKES_FORMAT, type, methodName),
        targets: parametersOf(type, methodName).flatMap((parameter) => targetOf(parameter) ?? []),
        successStatus: readMetadata(HTTP_CODE_METADATA, handler) ?? (method === 'POST' ? 201 : 200),
        hasNativeErrors: !!option(NATIVE_ERRORS),
        unpermittedParams: option(UNPERMITTED_PARAMS),
      };
    });
}

function pathsOf({ type, modulePath }: ControllerRef, handler: Handler, config: ApplicationConfig): string[] {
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

function parametersOf(type: Class, methodName: string): Omit<RouteParameter, 'extractValue'>[] {
  const declared = readMetadata<Record<string, RouteParameter>>(ROUTE_ARGS_METADATA, type, methodName) ?? {};
  const metatypes = readMetadata<unknown[]>(PARAMTYPES_METADATA, type.prototype as object, methodName) ?? [];
  // Keys are "type:index", and a custom decorator's type is no number.
  return Object.entries(declared).map(([key, parameter]) => ({
    ...parameter,
    type: /^\d+:/.test(key) ? parseInt(key) : key,
    metatype: metatypes[parameter.index],
  }));
}
