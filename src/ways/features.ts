import type { AbstractHttpAdapter, ApplicationConfig } from '@nestjs/core';
import { CacheInterceptors } from '../caching/cache-interceptors.js';
import { Classifier } from '../classification/classifier.js';
import { Debugging } from '../debug/debugging.js';
import { ErrorRoutes } from '../exceptions-app/error-routes.js';
import type { ExceptionsApp } from '../exceptions-app/exceptions-app.js';
import type { PublicSettings } from '../exceptions-app/public-exceptions-app.js';
import { RepeatedAnswers } from '../exceptions-app/repeated-answers.js';
import { PathExtensions } from '../formats/extensions/path-extensions.js';
import { NativeAnswers } from '../filters/native-answers.js';
import type { Container } from '../nest/container.js';
import type { Platform } from '../platform/platform.js';
import { reportingFor } from '../reporting/reporting.js';
import { WrongMethods } from '../routing/allowed-methods.js';
import type { RouteTable } from '../routing/route-table.js';
import { ErrorsValidationPipe } from '../validation/parameters/validation.pipe.js';
import { Versioning } from '../versioning/versioning.js';
import type { Settings } from './settings.js';

/** What features may know of an HTTP app, once main.ts has had its say. */
export interface HttpApp {
  adapter: AbstractHttpAdapter;
  config: ApplicationConfig;
  platform: Platform;
  container: Container;
  routes: RouteTable;
  exceptionsApp: ExceptionsApp;
  validation: ErrorsValidationPipe;
}

/** The features that have state for each app. The ways call all others as plain functions. */
export type Features = Awaited<ReturnType<typeof createFeatures>>;

/** Each feature gets its own settings, and those parts of the app that it needs. */
export async function createFeatures(settings: Settings, app: HttpApp) {
  const { adapter, config, platform, container, routes } = app;
  const reporting = reportingFor(settings.reporting, container);
  await reporting.start();
  const versioning = new Versioning(settings.versioning, routes, platform, adapter);
  const pathExtensions = new PathExtensions(routes, adapter, versioning.exists);
  const errorRoutes = new ErrorRoutes(routes.controllers, platform);
  const isPlain = errorRoutes.isEmpty && !settings.debug.debug && !settings.formats.docsUrl;
  return {
    reporting,
    pathExtensions,
    wrongMethods: settings.routing.methodNotAllowed
      ? new WrongMethods((path) => pathExtensions.matching(path), versioning.exists)
      : undefined,
    requestIds: settings.requestIds,
    versioning,
    validation: app.validation,
    cacheInterceptors: new CacheInterceptors(routes.all, versioning.isAware, config, container),
    nativeAnswers: new NativeAnswers(settings.nativeErrors, routes, adapter),
    classifier: classifierFor(settings),
    localization: settings.localization,
    defaultFormat: settings.formats.defaultFormat,
    docsUrl: settings.formats.docsUrl,
    debugging: new Debugging(settings.debug, routes),
    errorRoutes,
    exceptionsApp: app.exceptionsApp,
    repeatedAnswers: new RepeatedAnswers(app.exceptionsApp, isPlain),
    publicSettings: publicSettingsFor(settings),
  };
}

// These exist before the HTTP app does, or without one.

export function validationPipeFor(
  { validation, hints, localization }: Settings,
  config: ApplicationConfig,
): ErrorsValidationPipe {
  return new ErrorsValidationPipe(validation, { ...hints, localization }, config);
}

export function classifierFor({ classification, validation }: Settings): Classifier {
  return new Classifier(classification, validation.status);
}

export function publicSettingsFor({ exceptionsApp, formats, localization }: Settings): PublicSettings {
  return {
    pages: exceptionsApp.pages,
    defaultFormat: formats.defaultFormat,
    isLocalized: localization.languages.isNegotiated,
  };
}
