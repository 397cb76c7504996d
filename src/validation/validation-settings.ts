import { toErrorStatus } from '../errors/statuses.js';
import type { ValidationOptions } from '../options/errors-options.js';
import { Plans } from './plans/plan.js';

export interface ValidationSettings {
  status: number;
  maxErrors: number;
  maxDepth: number;
  plans: Plans;
}

export function validationSettings(options: ValidationOptions = {}): ValidationSettings {
  const { status = 422, maxErrors = 100, maxDepth = 64, groups } = options;
  return { status: toErrorStatus(status), maxErrors, maxDepth, plans: new Plans(groups) };
}
