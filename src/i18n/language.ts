import { boundedCache } from '../support/bounded-cache.js';
import { humanize, snakeCase } from '../support/text.js';
import { en } from './locales/en.js';
import { interpolate, type Phrase } from './phrase.js';
import { toTranslations, type PluralForms, type Translations } from './translations.js';

export interface Layer {
  locale: string;
  translations: Translations;
  /** From the app's own files. */
  isApp: boolean;
}

/** Says phrases in one locale. The first layer that has a key wins. */
export class Language {
  private readonly pluralRules = new Map<string, Intl.PluralRules>();
  // A field's name can come from the client, as the key of a record.
  private readonly fieldLabel = boundedCache(
    (field) => this.text(`attributes.${field}`) ?? this.text(`attributes.${snakeCase(field)}`) ?? humanize(field),
  );
  private listFormat?: Intl.ListFormat;

  constructor(
    readonly locale: string,
    private readonly layers: readonly Layer[],
  ) {}

  say(phrase: Phrase): string {
    if (phrase.compose) return phrase.compose(this);
    return (
      this.translate(phrase, phrase.appKeys, true) ?? this.translate(phrase, phrase.keys, false) ?? phrase.text ?? ''
    );
  }

  /** "a or b" */
  either(choices: readonly string[]): string {
    this.listFormat ??= new Intl.ListFormat(this.locale, { type: 'disjunction' });
    return this.listFormat.format(choices);
  }

  private translate(phrase: Phrase, keys: readonly string[] | undefined, appOnly: boolean): string | undefined {
    if (!keys) return undefined;
    for (const { locale, translations, isApp } of this.layers) {
      if (appOnly && !isApp) continue;
      for (const key of keys) {
        const template = this.pluralize(translations.get(key), phrase.params?.count, locale);
        if (template === undefined) continue;
        if (!key.startsWith('errors.messages.')) return interpolate(template, phrase.params);

        const attribute = this.label(phrase);
        const message = interpolate(
          template,
          template.includes('%{attribute}') ? { ...phrase.params, attribute } : phrase.params,
        );
        const format = this.formatFor(locale);
        return format === en.errors.format ? `${attribute} ${message}` : interpolate(format, { attribute, message });
      }
    }
    return undefined;
  }

  private pluralize(forms: string | PluralForms | undefined, count: unknown, locale: string): string | undefined {
    if (typeof forms !== 'object') return forms;
    if (typeof count !== 'number') return forms.other;
    if (count === 0 && forms.zero) return forms.zero;
    const rules = this.pluralRules.get(locale) ?? new Intl.PluralRules(locale);
    this.pluralRules.set(locale, rules);
    return forms[rules.select(count)] ?? forms.other;
  }

  private label({ field, subject = 'body' }: Phrase): string {
    return field === undefined ? (this.text(`errors.subjects.${subject}`) ?? subject) : this.fieldLabel(field);
  }

  /** A message that fell back to English must not be glued to its label the Japanese way. */
  private formatFor(locale: string): string {
    const first = this.layers.findIndex((layer) => layer.locale === locale || layer.locale.startsWith(`${locale}-`));
    return this.text('errors.format', first) ?? en.errors.format;
  }

  private text(key: string, firstLayer = 0): string | undefined {
    for (let i = firstLayer; i < this.layers.length; i++) {
      const text = this.layers[i].translations.get(key);
      if (typeof text === 'string') return text;
    }
    return undefined;
  }
}

export const ENGLISH = new Language('en', [{ locale: 'en', translations: toTranslations(en), isApp: false }]);
