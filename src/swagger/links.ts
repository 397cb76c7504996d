import type { OpenAPIObject } from '@nestjs/swagger';
import type { Dictionary } from '../support/objects.js';
import type { RouteOperation } from './scanner.js';

type Responses = Record<string, Dictionary>;

/**
 * Swagger removes a response's links to operations that it has not scanned, as those of another controller.
 * @param whole A scan of all routes of the version.
 */
export function withLinks(found: RouteOperation, whole: OpenAPIObject): RouteOperation {
  const { path, method, isAdditional, operation } = found;
  const item = whole.paths[path] as Dictionary | undefined;
  const methods = (isAdditional ? item?.additionalOperations : item) as Record<string, Dictionary> | undefined;
  const twin = methods?.[method];
  if (!twin || twin.operationId !== operation.operationId) return found;
  const responses = Object.entries(operation.responses as Responses).map(([status, response]): [string, Dictionary] => {
    const links = (twin.responses as Responses)[status]?.links;
    return [status, links ? { ...response, links } : response];
  });
  return { ...found, operation: { ...operation, responses: Object.fromEntries(responses) } };
}
