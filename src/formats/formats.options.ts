import type { DocsUrl } from '../errors/docs-links.js';
import { aFunction, oneOf } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import { DEFAULT_FORMATS, type DefaultFormat } from './media-types.js';

export interface FormatsOptions {
  /** Default `json`. */
  defaultFormat?: DefaultFormat;
  /** The URL of the page about a code, which becomes the `link` of its entries. */
  docsUrl?: DocsUrl;
}

export const FORMATS_OPTIONS: OptionGroup<FormatsOptions, FormatsOptions & { defaultFormat: DefaultFormat }> = {
  checks: { defaultFormat: oneOf(DEFAULT_FORMATS), docsUrl: aFunction },
  toSettings: ({ defaultFormat = 'json', docsUrl }) => ({ defaultFormat, docsUrl }),
};
