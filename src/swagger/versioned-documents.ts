import type { INestApplication } from '@nestjs/common';
import { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import type { OpenAPIObject, SwaggerDocumentOptions } from '@nestjs/swagger';
import { Container } from '../nest/container.js';
import { RouteTable } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import { groupBy, type Dictionary } from '../support/objects.js';
import { firstVersion, versionAwareness } from '../versioning/route-versions.js';
import { SETTINGS, type Settings } from '../wiring/settings.js';
import { documentOperation, type DocumentScope } from './document-operation.js';
import { Scanner, type DocumentConfig, type RouteOperation } from './route-operations.js';
import { componentNames, errorComponents } from './schemas.js';
import { refuseOldSwagger } from './swagger-release.js';

const MAX_COUNTED_VERSION = 50;

/** One OpenAPI document for each API version, each with the handlers that serve it. Call it after `setGlobalPrefix`. */
export function createVersionedDocuments(
  app: INestApplication,
  config: DocumentConfig,
  options: SwaggerDocumentOptions = {},
): Record<number, OpenAPIObject> {
  refuseOldSwagger();
  const settings = app.get<Settings>(SETTINGS);
  const controllers = new Container(app.get(ModulesContainer), app.get(ModuleRef)).controllers();
  const routes = new RouteTable(controllers, app.get(ApplicationConfig));
  const isVersionAware = versionAwareness(routes);
  const scanner = new Scanner(app, config, options, routes.all);

  const scanned = versionsOf(routes, settings).map((version) => ({
    version,
    ...scanVersion(version, routes, scanner),
  }));
  // The same in all versions, so that a client's types keep their names.
  const names = componentNames(scanned.flatMap(({ base }) => Object.keys(base.components?.schemas ?? {})));
  return Object.fromEntries(
    scanned.map(({ version, base, operations }) => [
      version,
      assemble(base, operations, routes, { version, settings, isVersionAware, names }),
    ]),
  );
}

/** `base` has all but the paths. The operations come lowest version first. */
function scanVersion(version: number, routes: RouteTable, scanner: Scanner) {
  const serving = routes.all
    .filter((route) => serves(route, version, routes))
    .sort((a, b) => firstVersion(a) - firstVersion(b));
  const batches = groupBy(serving, (route) => [
    `${routes.controllers.indexOf(route.controller)} ${firstVersion(route)}`,
  ]);
  const scans = [...batches.values()].map((batch) => scanner.operationsOf(batch));
  // Swagger tells webhooks of one name apart only where it sees them together.
  const base = scanner.documentOf(scans.some(({ document }) => 'webhooks' in document) ? serving : []);
  const schemas = Object.fromEntries(
    [base, ...scans.map(({ document }) => document)].flatMap(({ components }) =>
      Object.entries(components?.schemas ?? {}),
    ),
  );
  return {
    base: { ...base, components: { ...base.components, schemas } },
    operations: scans.flatMap(({ operations }) => operations),
  };
}

/** From 1 to the highest. Versions that are dates, such as 20260101, are not counted through. */
function versionsOf(routes: RouteTable, { versioning }: Settings): number[] {
  const { latest = Infinity, deprecated = {} } = versioning;
  const named = [
    versioning.default,
    versioning.latest ?? 0,
    ...Object.keys(deprecated).map(Number),
    ...routes.all.map(firstVersion),
  ].filter((version) => version > 0 && version <= latest);
  const highest = Math.max(...named);
  return highest > MAX_COUNTED_VERSION ? [...new Set(named)] : Array.from({ length: highest }, (_, index) => index + 1);
}

function serves(route: Route, version: number, routes: RouteTable): boolean {
  const supersedes = (rival: Route) => firstVersion(rival) > firstVersion(route) && firstVersion(rival) <= version;
  return firstVersion(route) <= version && route.paths.some((path) => !routes.at(route.method, path).some(supersedes));
}

function assemble(
  base: OpenAPIObject,
  operations: RouteOperation[],
  routes: RouteTable,
  scope: DocumentScope,
): OpenAPIObject {
  // To OpenAPI, /songs/{id} and /songs/{songId} are one path.
  const templateOf = (path: string) => path.replace(/\{[^}]*\}/g, '{}');
  const winners = new Map<string, RouteOperation>(
    operations.map((found) => [`${found.method} ${templateOf(found.path)}`, found]),
  );

  const paths: Record<string, Dictionary> = {};
  const spellings = new Map([...winners.values()].reverse().map(({ path }) => [templateOf(path), path]));
  const inSourceOrder = [...winners.values()].sort((a, b) => routes.all.indexOf(a.route) - routes.all.indexOf(b.route));
  for (const { route, path, method, isAdditional, operation } of inSourceOrder) {
    const known = spellings.get(templateOf(path))!;
    const item = (paths[known] ??= {});
    const methods = isAdditional ? ((item.additionalOperations ??= {}) as Dictionary) : item;
    methods[method] = documentOperation(renameParameters(operation, path, known), route, scope);
  }
  const schemas = { ...base.components?.schemas, ...errorComponents(scope.names) };
  return {
    ...base,
    info: { ...base.info, version: String(scope.version) },
    paths,
    components: { ...base.components, schemas },
  };
}

function renameParameters(operation: Dictionary, from: string, to: string): Dictionary {
  if (from === to) return operation;
  const [old, renamed] = [from, to].map((path) => Array.from(path.matchAll(/\{([^}]*)\}/g), (match) => match[1]));
  const parameters = (operation.parameters as Dictionary[]).map((parameter) =>
    parameter.in === 'path' ? { ...parameter, name: renamed[old.indexOf(parameter.name as string)] } : parameter,
  );
  return { ...operation, parameters };
}
