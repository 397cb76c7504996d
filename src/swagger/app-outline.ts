import type { INestApplication } from '@nestjs/common';
import { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import { Container } from '../nest/container.js';
import { previewOf, previewPipe, withPipeClasses } from '../nest/preview.js';
import { RouteTable } from '../routing/route-table.js';
import { globalPipesOf } from '../validation/parameters/declared-pipes.js';
import { versionedRoutes } from '../versioning/route-versions.js';
import { SETTINGS, type Settings } from '../ways/settings.js';

export type AppOutline = ReturnType<typeof outlineOf>;

/** What the documents are made from, also in an app made with `preview: true`. */
export function outlineOf(app: INestApplication) {
  const [modules, config] = [app.get(ModulesContainer), app.get(ApplicationConfig)];
  const container = new Container(modules, app.get(ModuleRef));
  const controllers = container.controllers();
  const settings = app.get<Settings | null>(SETTINGS);
  if (settings) return { settings, routes: new RouteTable(controllers, config), globalPipes: globalPipesOf(config) };

  const withoutInstances = controllers.map((controller) => ({ ...controller, injectable: previewPipe }));
  return {
    settings: previewOf<Settings>(modules, SETTINGS, new Map([[Container, container]])) ?? refusePreview(),
    routes: new RouteTable(withoutInstances, config),
    globalPipes: globalPipesOf(withPipeClasses(config)),
  };
}

/** The module turns Nest's versioning on as the app is initialised. Swagger would then add versions to operation ids. */
export function asBeforeInit<T>(app: INestApplication, routes: RouteTable, scan: () => T): T {
  const config = app.get(ApplicationConfig);
  if (versionedRoutes(routes).length === 0) return scan();
  Reflect.set(config, 'getVersioning', () => undefined);
  try {
    return scan();
  } finally {
    Reflect.deleteProperty(config, 'getVersioning');
  }
}

function refusePreview(): never {
  throw new Error(
    'nestjs-rescue: in preview mode, createVersionedDocuments cannot read options that forRootAsync injects or awaits. Create the app without `preview`, or use forRoot.',
  );
}
