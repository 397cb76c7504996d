import type { INestApplication } from '@nestjs/common';
import { SwaggerModule, type OpenAPIObject, type SwaggerDocumentOptions } from '@nestjs/swagger';
import type { Route } from '../routing/route.js';
import { lineage, readMetadata, type Class } from '../support/classes.js';
import { isRecord, type Dictionary } from '../support/objects.js';

// The only file that knows @nestjs/swagger's metadata.

const EXCLUDE_CONTROLLER = 'swagger/apiExcludeController';
const EXCLUDE_ENDPOINT = 'swagger/apiExcludeEndpoint';
const EXTENSION = 'swagger/apiExtension';
const RESPONSES = 'swagger/apiResponse';
const PARAMETER_TYPES = 'design:paramtypes';
const PLUGIN_FACTORY = '_OPENAPI_METADATA_FACTORY';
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
  private readonly models = new Map<Class, Dictionary>();

  constructor(
    private readonly app: INestApplication,
    private readonly config: DocumentConfig,
    private readonly options: SwaggerDocumentOptions,
    private readonly all: Route[],
  ) {}

  /**
   * @param wanted Of one controller. In a scan of the whole app, handlers of the same path would overwrite each other;
   * and two controllers may share one inherited method.
   * @param typesOf The types to show Swagger in place of a route's parameter types, by index.
   */
  operationsOf(wanted: Route[], typesOf: (route: Route) => Map<number, unknown>): Scan {
    const marks = wanted.map(({ handler }, position): Change => {
      return [EXTENSION, handler, { ...readMetadata<object>(EXTENSION, handler), [ROUTE_MARK]: position }];
    });
    const retyped = wanted.flatMap((route): Change[] => {
      const [prototype, shown] = [route.controller.type.prototype as object, typesOf(route)];
      if (shown.size === 0) return [];
      const types = [...(readMetadata<unknown[]>(PARAMETER_TYPES, prototype, route.handler.name) ?? [])];
      for (const [index, type] of shown) types[index] = type;
      return [[PARAMETER_TYPES, prototype, types, route.handler.name]];
    });
    const document = withMetadata([...marks, ...retyped], () => this.documentOf(wanted));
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

  /** The schemas of one class and of those that it refers to. One class at a time, as two may have the same name. */
  schemasOf(type: Class): Dictionary {
    let schemas = this.models.get(type);
    if (!schemas) {
      const { openapi, info } = this.config;
      // `include` names no module of the app, so no route is scanned.
      const options = { ...this.options, include: [Scanner], extraModels: [type] };
      schemas = SwaggerModule.createDocument(this.app, { openapi, info }, options).components?.schemas ?? {};
      this.models.set(type, schemas);
    }
    return schemas;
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
    for (const target of [...controllers, ...handlers]) changes.push(...sparingLinks(target));
    return withMetadata(changes, () => SwaggerModule.createDocument(this.app, this.config, this.options));
  }
}

/** Whether the CLI plugin has given a property an `enum`. */
export function hasPluginEnum(type: Class, property: string): boolean {
  return lineage(type).some((owner) => {
    const factory = Reflect.get(owner, PLUGIN_FACTORY) as (() => Record<string, Dictionary | undefined>) | undefined;
    return factory?.call(owner)[property]?.enum !== undefined;
  });
}

type Change = [key: string, target: object, value: unknown, member?: string];

/** Swagger deletes a link that it cannot follow from the app's own object, which a later scan would then lack. */
function sparingLinks(target: object): Change[] {
  const responses = Object.entries(readMetadata<Record<string, { links?: object }>>(RESPONSES, target) ?? {});
  if (!responses.some(([, response]) => response.links)) return [];
  const copies = responses.map(([status, own]) => [status, own.links ? { ...own, links: { ...own.links } } : own]);
  return [[RESPONSES, target, Object.fromEntries(copies)]];
}

function withMetadata<T>(changes: Change[], run: () => T): T {
  const before = changes.map(([key, target, , member]): Change => [
    key,
    target,
    Reflect.getOwnMetadata(key, target, member!),
    member,
  ]);
  for (const [key, target, value, member] of changes) Reflect.defineMetadata(key, value, target, member!);
  try {
    return run();
  } finally {
    for (const [key, target, value, member] of before) {
      if (value === undefined) Reflect.deleteMetadata(key, target, member!);
      else Reflect.defineMetadata(key, value, target, member!);
    }
  }
}
