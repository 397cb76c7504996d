import { toCallable } from '../nest/callable.js';
import type { Container } from '../nest/container.js';
import type { Reporter } from './reporters.js';
import type { ReportingSettings } from './reporting.options.js';

/** Where one app's errors go, with or without a request. */
export interface Reporting {
  reporters: readonly Reporter[];
  logClientErrors: boolean;
}

/** Instantiates the reporters that are classes. */
export async function createReporting(
  { reporters, logClientErrors }: ReportingSettings,
  container: Container,
): Promise<Reporting> {
  const instances = reporters.map((reporter) => toCallable<Reporter>(reporter, 'report', container));
  return { reporters: await Promise.all(instances), logClientErrors };
}
