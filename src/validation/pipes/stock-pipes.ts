import { ValidationPipe, type PipeTransform } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { logger } from '../../support/logger.js';
import type { Dictionary } from '../../support/objects.js';

const RULE_CHOOSING_OPTIONS = ['groups', 'skipMissingProperties', 'skipUndefinedProperties', 'skipNullProperties'];

/**
 * Nest's own validating pipes, but no subclass of them. A parameter that this module validates skips them: a second
 * pass would run each `@Transform` twice and lose what `@Expose` has renamed.
 */
export function isStockPipe(pipe: PipeTransform): boolean {
  return pipe.constructor === ValidationPipe || pipe.constructor?.name === 'StandardSchemaValidationPipe';
}

/** Such a pipe on a controller, route or parameter is a deliberate exception, and validates in this module's place. */
export function choosesItsOwnRules(pipe: PipeTransform): boolean {
  if (!(pipe instanceof ValidationPipe)) return false;
  const options = Reflect.get(pipe, 'validatorOptions') as Dictionary;
  return !!Reflect.get(pipe, 'expectedType') || RULE_CHOOSING_OPTIONS.some((option) => options[option]);
}

export function warnOfStockPipe(config: ApplicationConfig): void {
  if (!config.getGlobalPipes().some((pipe) => pipe?.constructor === ValidationPipe)) return;
  logger.warn(
    'The global ValidationPipe and its options are skipped for the HTTP parameters that ErrorsModule validates. To keep it in charge, set the option validation: false.',
  );
}
