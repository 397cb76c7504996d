import { Plans } from './plan.js';

export interface ValidationSettings {
  status: number;
  maxErrors: number;
  maxDepth: number;
  plans: Plans;
}

export function validationSettings(
  options: { status?: number; maxErrors?: number; maxDepth?: number; groups?: readonly string[] } = {},
): ValidationSettings {
  const { status = 422, maxErrors = 100, maxDepth = 64, groups } = options;
  return { status, maxErrors, maxDepth, plans: new Plans(groups) };
}
