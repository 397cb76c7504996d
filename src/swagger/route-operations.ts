import type { INestApplication } from '@nestjs/common';
import { SwaggerModule, type OpenAPIObject, type SwaggerDocumentOptions } from '@nestjs/swagger';
import type { Route } from '../routing/route.js';
import { readMetadata } from '../support/classes.js';
import { isRecord, type Dictionary } from '../support/objects.js';

// The only file that knows @nestjs/swagger's metadata.

const EXCLUDE_CONTROLLER = 'swagger/apiExcludeController';
const EXCLUDE_ENDPOINT = 'swagger/apiExcludeEndpoint';
const EXTENSION = 'swagger/apiExtension';
const ROUTE_MARK = 'x-nestjs-rescue-route';

export type DocumentConfig = Omit<OpenAPIObject, 'paths'>;

export interface RouteOperation {
  route: Route;
  path: string;
  method: string;
  operation: Dictionary;
}

export interface Scan {
  document: OpenAPIObject;
  operations: RouteOperation[];
}

/**
 * Has Swagger scan some routes of one controller, with all others hidden meanwhile. In one scan of the whole app,
 * handlers of the same path would overwrite each other; and two controllers may share one inherited method.
 */
export function scanRoutes(
  app: INestApplication,
  config: DocumentConfig,
  options: SwaggerDocumentOptions,
  wanted: Route[],
  all: Route[],
): Scan {
  const controller = wanted.at(0)?.controller.type;
  const changes: Change[] = [];
  for (const type of new Set(all.map((route) => route.controller.type))) {
    // Also its own value for the wanted one, which would else inherit that of a hidden base class.
    changes.push([
      EXCLUDE_CONTROLLER,
      type,
      type === controller ? (readMetadata(EXCLUDE_CONTROLLER, type) ?? [false]) : [true],
    ]);
  }
  for (const route of all.filter((candidate) => candidate.controller.type === controller)) {
    const position = wanted.findIndex(({ handler }) => handler === route.handler);
    if (position < 0) changes.push([EXCLUDE_ENDPOINT, route.handler, { disable: true }]);
    else
      changes.push([
        EXTENSION,
        route.handler,
        { ...readMetadata<object>(EXTENSION, route.handler), [ROUTE_MARK]: position },
      ]);
  }

  const document = withMetadata(changes, () => SwaggerModule.createDocument(app, config, options));
  const operations = Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item).flatMap(([method, marked]: [string, unknown]) => {
      if (!isRecord(marked) || !(ROUTE_MARK in marked)) return [];
      const { [ROUTE_MARK]: position, ...operation } = marked;
      return { route: wanted[position as number], path, method, operation };
    }),
  );
  return { document, operations };
}

type Change = [key: string, target: object, value: unknown];

function withMetadata<T>(changes: Change[], run: () => T): T {
  const before = changes.map(([key, target]): Change => [key, target, Reflect.getOwnMetadata(key, target)]);
  for (const [key, target, value] of changes) Reflect.defineMetadata(key, value, target);
  try {
    return run();
  } finally {
    for (const [key, target, value] of before) {
      if (value === undefined) Reflect.deleteMetadata(key, target);
      else Reflect.defineMetadata(key, value, target);
    }
  }
}
