import type { ApplicationConfig } from '@nestjs/core';
import type { Route } from '../../routing/route.js';
import type { ErrorsValidationPipe } from '../parameters/validation.pipe.js';
import { isValidating } from '../pipes/app-pipes.js';
import { checkSharedStorage } from '../plans/transformer-storage.js';
import type { ValidationSettings } from '../validation.options.js';
import { audit } from './audit.js';
import { declaredParameters, globalPipesOf } from '../parameters/declared-pipes.js';
import { warnOfPipes } from './pipe-warnings.js';
import { warnOfTextComparisons } from './text-comparisons.js';

/** Says at boot what the module will do differently from the app's pipes, and what nobody validates. */
export function inspectRoutes(
  routes: readonly Route[],
  config: ApplicationConfig,
  pipe: ErrorsValidationPipe,
  settings: ValidationSettings,
): void {
  checkSharedStorage();
  const globalPipes = globalPipesOf(config);
  const parameters = declaredParameters(routes, globalPipes);
  warnOfPipes(parameters, settings);
  warnOfTextComparisons(parameters, config, settings);
  audit(parameters, settings);

  // A request-scoped `APP_PIPE` with dependencies shows its options at its first request.
  if (config.getGlobalRequestPipes().length === 0) return;
  pipe.onGlobalPipes = (real) => {
    if (real.filter(isValidating).length <= globalPipes.filter(isValidating).length) return;
    pipe.onGlobalPipes = undefined;
    warnOfPipes(declaredParameters(routes, real), settings);
  };
}
