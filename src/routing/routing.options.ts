import { aBoolean } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';

export interface RoutingOptions {
  /** Answers a known path with another method by 405 and `Allow`, in place of 404. Default false. */
  methodNotAllowed?: boolean;
}

export const ROUTING_OPTIONS: OptionGroup<RoutingOptions, Required<RoutingOptions>> = {
  checks: { methodNotAllowed: aBoolean },
  toSettings: ({ methodNotAllowed = false }) => ({ methodNotAllowed }),
};
