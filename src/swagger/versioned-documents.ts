import type { INestApplication } from '@nestjs/common';
import type { OpenAPIObject, SwaggerDocumentOptions } from '@nestjs/swagger';
import { DEFAULT_FORMATS, type DefaultFormat } from '../formats/media-types.js';
import { withoutUnfilledWarnings } from '../i18n/unfilled.js';
import type { RouteTable } from '../routing/route-table.js';
import { perRoute, type Route } from '../routing/route.js';
import { didYouMean } from '../support/near-names.js';
import { groupBy } from '../support/objects.js';
import { firstVersion, servesVersion, versionAwareness } from '../versioning/route-versions.js';
import { asBeforeInit, outlineOf, type AppOutline } from './app-outline.js';
import { documentOperation, type DocumentScope } from './document-operation.js';
import { wrongMethodResponse } from './errors/error-responses.js';
import { componentNames, errorComponents } from './errors/schemas.js';
import { documentInputs } from './inputs/document-inputs.js';
import { dtoInputsOf, shownTypes } from './inputs/dto-inputs.js';
import { Models } from './inputs/models.js';
import { withLinks } from './links.js';
import { pathsOf } from './paths.js';
import { inputsOf } from './route-inputs.js';
import { Scanner, type DocumentConfig } from './scanner.js';
import { refuseOldSwagger } from './swagger-release.js';
import { versionsOf } from './versions.js';

export interface VersionedDocumentOptions extends SwaggerDocumentOptions {
  /** The formats that error responses are documented in. By default all three. */
  errorFormats?: readonly DefaultFormat[];
}

/**
 * One OpenAPI document for each API version, each with the handlers that serve it. Call it after `setGlobalPrefix` and
 * `useGlobalPipes`.
 */
export function createVersionedDocuments(
  app: INestApplication,
  config: DocumentConfig,
  options: VersionedDocumentOptions = {},
): Record<number, OpenAPIObject> {
  refuseOldSwagger();
  const outline = outlineOf(app);
  return asBeforeInit(app, outline.routes, () =>
    withoutUnfilledWarnings(() => documentsOf(app, outline, config, options)),
  );
}

function documentsOf(
  app: INestApplication,
  { settings, routes, globalPipes }: AppOutline,
  config: DocumentConfig,
  { errorFormats, ...options }: VersionedDocumentOptions,
): Record<number, OpenAPIObject> {
  const shared = {
    settings,
    formats: formatsOf(errorFormats, settings.formats.defaultFormat),
    isVersionAware: versionAwareness(routes),
    inputsOf: perRoute((route) => inputsOf(route, globalPipes, settings.validation)),
  };
  const scanner = new Scanner(app, config, options, routes.all);
  const scanned = versionsOf(routes, settings.versioning).map((version) =>
    scanVersion(routes, scanner, { ...shared, version }),
  );
  // The same in all versions, so that a client's types keep their names.
  const names = componentNames(scanned.flatMap(({ schemas }) => Object.keys(schemas)));

  return Object.fromEntries(
    scanned.map(({ version, base, schemas, operations }) => {
      const scope = { ...shared, version, names };
      const document = {
        ...base,
        info: { ...base.info, version: String(version) },
        paths: pathsOf(operations, routes.all, (found) => documentOperation(found, scope)),
        components: {
          ...base.components,
          ...(settings.routing.methodNotAllowed && {
            responses: { MethodNotAllowed: wrongMethodResponse(scope), ...base.components?.responses },
          }),
          schemas: { ...schemas, ...errorComponents(names, scope.formats) },
        },
      };
      return [version, document as OpenAPIObject];
    }),
  );
}

/** `base` has all but the paths and the schemas. The operations come lowest version first. */
function scanVersion(routes: RouteTable, scanner: Scanner, { version, inputsOf, settings }: DocumentScope) {
  const serving = routes.all
    .filter((route) => servesVersion(route, version, routes))
    .sort((a, b) => firstVersion(a) - firstVersion(b));
  const batches = groupBy(serving, (route) => [
    `${routes.controllers.indexOf(route.controller)} ${firstVersion(route)}`,
  ]);
  const typesOf = (route: Route) => shownTypes(dtoInputsOf(inputsOf(route)));
  const whole = scanner.documentOf(serving);
  const scans = [...batches.values()].map((batch) => scanner.operationsOf(batch, typesOf));
  // Swagger tells webhooks of one name apart only where it sees them together.
  const base = 'webhooks' in whole ? whole : scanner.documentOf([]);

  const documents = [base, ...scans.map(({ document }) => document)];
  const found = Object.fromEntries(documents.flatMap(({ components }) => Object.entries(components?.schemas ?? {})));
  const models = new Models(scanner, found, settings.validation.plansFor({}));
  const operations = scans
    .flatMap((scan) => scan.operations.map((own) => withLinks(own, whole)))
    .map((own) => ({ ...own, operation: documentInputs(own.operation, own.route, inputsOf(own.route), models) }));
  return { version, base, operations, schemas: models.componentsFor(operations.map(({ operation }) => operation)) };
}

/** The app's default format comes first, as Swagger UI shows the first. */
function formatsOf(wanted: unknown = DEFAULT_FORMATS, first: DefaultFormat): DefaultFormat[] {
  const names: unknown[] = Array.isArray(wanted) ? wanted : [];
  const wrong = names.filter((name) => !DEFAULT_FORMATS.includes(name as DefaultFormat));
  if (names.length === 0 || wrong.length > 0) {
    const suggestion = wrong.length > 0 ? didYouMean(String(wrong[0]), DEFAULT_FORMATS) : '';
    throw new TypeError(
      `nestjs-rescue: "errorFormats" must list one or more of ${DEFAULT_FORMATS.join(', ')}.${suggestion}`,
    );
  }
  return [...new Set([first, ...DEFAULT_FORMATS])].filter((format) => names.includes(format));
}
