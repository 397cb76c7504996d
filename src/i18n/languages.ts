import Negotiator from 'negotiator';
import { boundedCache } from '../support/bounded-cache.js';
import { logger } from '../support/logger.js';
import type { Dictionary } from '../support/objects.js';
import { ENGLISH, Language, type Layer } from './language.js';
import { readLocales } from './locale-files.js';
import { de } from './locales/de.js';
import { en } from './locales/en.js';
import { es } from './locales/es.js';
import { fr } from './locales/fr.js';
import { closestTag } from './tags.js';
import { toTranslations, type Translations } from './translations.js';

const BUILT_IN = new Map<string, Dictionary>(Object.entries({ en, de, fr, es }));

/** The languages of one app. */
export class Languages {
  readonly default: Language;
  private readonly byTag = new Map<string, Language>();

  constructor(private readonly options: { locales?: readonly string[]; defaultLocale?: string; path?: string }) {
    const locales = options.locales ?? [options.defaultLocale ?? 'en'];
    const defaultLocale = options.defaultLocale ?? (locales.includes('en') ? 'en' : locales[0]);
    const tags = new Set([...locales, 'en'].flatMap(withParents));
    const files = options.path === undefined ? undefined : readLocales(options.path, [...tags]);
    const layers = new Map([...tags].map((tag) => [tag, layersOf(tag, files?.get(tag.toLowerCase()))]));
    const layersFor = (...wanted: string[]) =>
      [...new Set(wanted.flatMap(withParents))].flatMap((tag) => layers.get(tag) ?? []);

    for (const locale of locales) {
      if (layersFor(locale).length === 0)
        logger.warn(`i18n: "${locale}" is not built in and has no file in i18n.path.`);
      const chain = layersFor(locale, defaultLocale, 'en');
      this.byTag.set(
        locale.toLowerCase(),
        locale === 'en' && chain.length === 1 ? ENGLISH : new Language(locale, chain),
      );
    }
    this.default = this.byTag.get(defaultLocale.toLowerCase())!;
  }

  get isNegotiated(): boolean {
    return this.options.locales !== undefined;
  }

  /** The best one for an `Accept-Language` header. */
  readonly accepted = boundedCache((header): Language => {
    // Stopping at the first match also keeps a long header to one call of `Intl`.
    for (const tag of acceptedLanguages(header)) {
      const language = this.find(tag);
      if (language) return language;
    }
    return this.default;
  });

  find(tag: string): Language | undefined {
    const match = closestTag(withParents(tag.toLowerCase().replaceAll('_', '-')), [...this.byTag.keys()]);
    return match === undefined ? undefined : this.byTag.get(match);
  }
}

/** The tags of an `Accept-Language` header, best first. */
export function acceptedLanguages(header: string | undefined): string[] {
  return header ? new Negotiator({ headers: { 'accept-language': header } }).languages() : [];
}

const MAX_SUBTAGS = 5;

/** `zh-Hant-TW`, `zh-Hant`, `zh` */
export function withParents(tag: string): string[] {
  return tag.split('-', MAX_SUBTAGS).map((_, i, subtags) => subtags.slice(0, subtags.length - i).join('-'));
}

function layersOf(locale: string, own: Translations | undefined): Layer[] {
  const builtIn = BUILT_IN.get(locale);
  return [
    ...(own ? [{ locale, translations: own, isApp: true }] : []),
    ...(builtIn ? [{ locale, translations: toTranslations(builtIn), isApp: false }] : []),
  ];
}
