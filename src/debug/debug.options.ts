import { types } from 'node:util';
import { expecting, listOf, oneOf } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { PlatformRequest } from '../platform/exchange.js';
import { nonEmptyString } from '../support/objects.js';
import { EDITORS, type EditorUrl } from './page/editors.js';

export interface DebugOptions {
  /** Shows stacks and source to the client. Default `NODE_ENV === 'development'`. */
  debug?: boolean | ((request: PlatformRequest) => boolean);
  /** `api` adds `meta.debug` to the usual body; `default` answers with the debug page. Default `api`. */
  debugFormat?: 'api' | 'default';
  /** More names to mask in debugging output. A string matches any part of a name, in any letter case. */
  filterParameters?: readonly (string | RegExp)[];
  /** Makes each frame on the debug page a link that opens its file. A function gets an absolute path. */
  editor?: keyof typeof EDITORS | EditorUrl;
}

export type DebugSettings = Required<Omit<DebugOptions, 'editor'>> & { editorUrl?: EditorUrl };

export const DEBUG_OPTIONS: OptionGroup<DebugOptions, DebugSettings> = {
  checks: {
    debug: expecting('true, false or a function', (value) => ['boolean', 'function'].includes(typeof value)),
    debugFormat: oneOf(['api', 'default']),
    filterParameters: listOf(
      expecting('a name or a RegExp', (value) => !!nonEmptyString(value) || types.isRegExp(value)),
    ),
    editor: (value, name) => (typeof value === 'function' ? undefined : oneOf(Object.keys(EDITORS))(value, name)),
  },
  toSettings: ({
    debug = process.env.NODE_ENV === 'development',
    debugFormat = 'api',
    filterParameters = [],
    editor,
  }) => ({
    debug,
    debugFormat,
    filterParameters,
    editorUrl: typeof editor === 'string' ? EDITORS[editor] : editor,
  }),
};
