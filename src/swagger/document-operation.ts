import { hasNativeErrors } from '../filters/native-answers.js';
import type { Route } from '../routing/route.js';
import type { Dictionary } from '../support/objects.js';
import { ownPartOf } from './api-errors.decorator.js';
import { errorResponses, type ResponseScope } from './errors/error-responses.js';
import { Refusals } from './errors/refusals.js';
import { declaredAnswers, impliedAnswers } from './errors/route-answers.js';
import type { RouteInput } from './route-inputs.js';
import type { RouteOperation } from './scanner.js';
import { versionAnswers, withVersion } from './versions.js';

/** What all operations of one document share. */
export interface DocumentScope extends ResponseScope {
  version: number;
  isVersionAware: (route: Route) => boolean;
  inputsOf: (route: Route) => RouteInput[];
}

/** Adds to Swagger's operation what this module answers on its route in one version. */
export function documentOperation({ operation, route, method }: RouteOperation, scope: DocumentScope): Dictionary {
  const { version, settings, isVersionAware } = scope;
  const responses: Record<string, Dictionary> = {};
  for (const [status, response] of Object.entries(operation.responses as Record<string, Dictionary>)) {
    const own = ownPartOf(response);
    if (own) responses[status] = own;
  }
  // Swagger leaves out its default response as soon as a route documents any other.
  if (!Object.keys(responses).some((status) => /^[23]|default/.test(status)))
    responses[route.successStatus] = { description: '' };

  if (!hasNativeErrors(route, settings.nativeErrors)) {
    const refusals = new Refusals(route, settings);
    const declared = declaredAnswers(route, refusals);
    // A response that the app has documented by itself stands for errors whose codes nothing tells.
    const unexplained = Object.keys(responses)
      .map(Number)
      .filter((status) => status !== 500 && !declared.some((answer) => answer.status === status));
    const answers = [
      ...impliedAnswers(route, method.toUpperCase(), scope.inputsOf(route), refusals),
      ...(isVersionAware(route) ? versionAnswers(version, refusals) : []),
      ...declared,
      ...unexplained.map((status) => ({ status, isIncidental: true })),
    ];
    for (const [status, response] of errorResponses(answers, scope))
      responses[status] = { ...response, ...responses[status] };
  }
  for (const response of Object.values(responses)) response.description ??= '';

  const documented = { ...operation, responses };
  return isVersionAware(route) ? withVersion(documented, version, settings.versioning) : documented;
}
