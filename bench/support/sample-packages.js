import { createRequire } from 'node:module';

/** The transports' packages are not installed at the root, where Nest would load them into every other contender. */
export const fromSample = createRequire(new URL('../../sample-transports/', import.meta.url));
