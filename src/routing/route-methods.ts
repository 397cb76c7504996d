import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner } from '@nestjs/core';
import { readMetadata, type Class } from '../support/classes.js';
import { API_VERSION } from '../versioning/api-version.decorator.js';

export type Handler = (...args: unknown[]) => unknown;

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
