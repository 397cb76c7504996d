import { logger } from '../support/logger.js';
import { orUndefined } from '../support/objects.js';
import { oneLine } from '../support/text.js';

// Templates come from the app's files and catalogs, never from a client, so this stays small.
const warnings = new Set<string>();
let isExample = false;

export function noteUnfilled(template: string, name: string): void {
  const warning = `No parameter fills %{${name}} in the message "${template}", so clients get it as it is.`;
  if (isExample || warnings.has(warning)) return;
  warnings.add(warning);
  orUndefined(() => logger.warn(oneLine(warning)));
}

/** For errors that are made without their parameters, only to be documented. */
export function withoutUnfilledWarnings<T>(work: () => T): T {
  const before = isExample;
  isExample = true;
  try {
    return work();
  } finally {
    isExample = before;
  }
}
