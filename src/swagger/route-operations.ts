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
  /** OpenAPI 3.2 lists a method such as SEARCH under `additionalOperations`. */
  isAdditional: boolean;
  operation: Dictionary;
}

export interface Scan {
  document: OpenAPIObject;
  operations: RouteOperation[];
}

/** Has Swagger scan some of an app's routes, with all others hidden meanwhile. */
export class Scanner {
  constructor(
    private readonly app: INestApplication,
    private readonly config: DocumentConfig,
    private readonly options: SwaggerDocumentOptions,
    private readonly all: Route[],
  ) {}

  /**
   * @param wanted Of one controller. In a scan of the whole app, handlers of the same path would overwrite each other;
   * and two controllers may share one inherited method.
   */
  operationsOf(wanted: Route[]): Scan {
    const marks = wanted.map(({ handler }, position): Change => {
      return [EXTENSION, handler, { ...readMetadata<object>(EXTENSION, handler), [ROUTE_MARK]: position }];
    });
    const document = withMetadata(marks, () => this.documentOf(wanted));
    const operations = Object.entries(document.paths).flatMap(([path, item]) =>
      [item, Reflect.get(item, 'additionalOperations') ?? {}].flatMap((methods: object) =>
        Object.entries(methods).flatMap(([method, marked]: [string, unknown]) => {
          if (!isRecord(marked) || !(ROUTE_MARK in marked)) return [];
          const { [ROUTE_MARK]: position, ...operation } = marked;
          return { route: wanted[position as number], path, method, isAdditional: methods !== item, operation };
        }),
      ),
    );
    return { document, operations };
  }

  documentOf(wanted: Route[]): OpenAPIObject {
    const controllers = new Set(wanted.map(({ controller }) => controller.type));
    const handlers = new Set(wanted.map(({ handler }) => handler));
    const changes = [...new Set(this.all.map(({ controller }) => controller.type))].map((type): Change => {
      // Also its own value for a wanted one, which would else inherit that of a hidden base class.
      const isHidden = controllers.has(type) ? (readMetadata(EXCLUDE_CONTROLLER, type) ?? [false]) : [true];
      return [EXCLUDE_CONTROLLER, type, isHidden];
    });
    for (const { controller, handler } of this.all) {
      if (controllers.has(controller.type) && !handlers.has(handler))
        changes.push([EXCLUDE_ENDPOINT, handler, { disable: true }]);
    }
    return withMetadata(changes, () => SwaggerModule.createDocument(this.app, this.config, this.options));
  }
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
