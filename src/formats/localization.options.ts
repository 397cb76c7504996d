import { Languages } from '../i18n/languages.js';
import { intlTag } from '../i18n/tags.js';
import { aFolder, aFunction, expecting, listOf, oneOf, refuse, shape, type Check } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { PlatformRequest } from '../platform/exchange.js';
import { logger } from '../support/logger.js';
import { orUndefined } from '../support/objects.js';
import { Localization } from './localization.js';

export interface I18nOptions {
  locales?: readonly string[];
  /** Default `en` where `locales` has it, else the first of them. */
  defaultLocale?: string;
  /** A folder of `<locale>.yml` or `.json` files in Rails' layout. */
  path?: string;
  /** Asked before `Accept-Language`. */
  resolve?: (request: PlatformRequest) => string | null | undefined;
}

export interface LocalizationOptions {
  i18n?: I18nOptions;
}

const aLocale = expecting(
  'a language tag such as de-CH',
  (value) => typeof value === 'string' && !!orUndefined(() => Intl.getCanonicalLocales(intlTag(value))),
);

const i18n: Check = (value, name) => {
  shape({ locales: listOf(aLocale), defaultLocale: aLocale, path: aFolder, resolve: aFunction })(value, name);
  const { locales, defaultLocale } = value as I18nOptions;
  if (locales?.length === 0) refuse('i18n.locales', 'must not be empty.');
  if (locales && defaultLocale) oneOf(locales)(defaultLocale, 'i18n.defaultLocale');
};

export const LOCALIZATION_OPTIONS: OptionGroup<LocalizationOptions, Localization> = {
  checks: { i18n },
  toSettings({ i18n = {} }) {
    if (i18n.path !== undefined && !i18n.locales) {
      logger.warn(
        `i18n: path is set without locales, so every client is answered in "${i18n.defaultLocale ?? 'en'}". List your languages in i18n.locales.`,
      );
    }
    return new Localization(new Languages(i18n), i18n.resolve);
  },
};
