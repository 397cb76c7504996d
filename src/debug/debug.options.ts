import { types } from 'node:util';
import { expecting, listOf, oneOf } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { PlatformRequest } from '../platform/exchange.js';
import { nonEmptyString } from '../support/objects.js';

export interface DebugOptions {
  /** Shows stacks and source to the client. Default `NODE_ENV === 'development'`. */
  debug?: boolean | ((request: PlatformRequest) => boolean);
  /** `api` adds `meta.debug` to the usual body; `default` answers with the debug page. Default `api`. */
  debugFormat?: 'api' | 'default';
  /** More names for the debug page to mask. A string matches any part of a name, in any letter case. */
  filterParameters?: readonly (string | RegExp)[];
}

export type DebugSettings = Required<DebugOptions>;

export const DEBUG_OPTIONS: OptionGroup<DebugOptions, DebugSettings> = {
  checks: {
    debug: expecting('true, false or a function', (value) => ['boolean', 'function'].includes(typeof value)),
    debugFormat: oneOf(['api', 'default']),
    filterParameters: listOf(
      expecting('a name or a RegExp', (value) => !!nonEmptyString(value) || types.isRegExp(value)),
    ),
  },
  toSettings: ({ debug = process.env.NODE_ENV === 'development', debugFormat = 'api', filterParameters = [] }) => ({
    debug,
    debugFormat,
    filterParameters,
  }),
};
