import { oneOf } from '../options/checks.js';
import type { OptionGroup } from '../options/option-group.js';
import { DEFAULT_FORMATS, type DefaultFormat } from './media-types.js';

export interface FormatsOptions {
  /** Default `json`. */
  defaultFormat?: DefaultFormat;
}

export const FORMATS_OPTIONS: OptionGroup<FormatsOptions, Required<FormatsOptions>> = {
  checks: { defaultFormat: oneOf(DEFAULT_FORMATS) },
  toSettings: ({ defaultFormat = 'json' }) => ({ defaultFormat }),
};
