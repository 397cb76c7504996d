import { expecting, oneOf } from '../options/checks.js';
import type { OptionGroup } from '../options/option-group.js';
import type { PlatformRequest } from '../platform/exchange.js';

export interface DebugOptions {
  /** Shows stacks and source to the client. Default `NODE_ENV === 'development'`. */
  debug?: boolean | ((request: PlatformRequest) => boolean);
  /** `api` adds `meta.debug` to the usual body; `default` answers with the debug page. Default `api`. */
  debugFormat?: 'api' | 'default';
}

export type DebugSettings = Required<DebugOptions>;

export const DEBUG_OPTIONS: OptionGroup<DebugOptions, DebugSettings> = {
  checks: {
    debug: expecting('true, false or a function', (value) => ['boolean', 'function'].includes(typeof value)),
    debugFormat: oneOf(['api', 'default']),
  },
  toSettings: ({ debug = process.env.NODE_ENV === 'development', debugFormat = 'api' }) => ({ debug, debugFormat }),
};
