import type { Route } from '../../routing/route.js';
import type { Dictionary } from '../../support/objects.js';
import { wrapperOf } from '../../validation/reading/wrap-parameters.js';
import type { RouteInput } from '../route-inputs.js';
import { dtoInputsOf, needsOwnParameters } from './dto-inputs.js';
import type { Models } from './models.js';
import { withBigIntegers, withDtoParameters } from './parameters.js';
import { requestBodyOf, type RequestBody } from './request-body.js';

/** Adds to Swagger's operation the forms of input that only this module knows. */
export function documentInputs(operation: Dictionary, route: Route, inputs: RouteInput[], models: Models): Dictionary {
  const declared = withBigIntegers((operation.parameters ?? []) as Dictionary[], inputs);
  const parameters = withDtoParameters(declared, dtoInputsOf(inputs).filter(needsOwnParameters), models);
  const requestBody = requestBodyOf(operation.requestBody as RequestBody | undefined, inputs, models, wrapperOf(route));
  return { ...operation, parameters, ...(requestBody && { requestBody }) };
}
