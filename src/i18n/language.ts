import { boundedCache } from '../support/bounded-cache.js';
import { humanize, snakeCase } from '../support/text.js';
import { en } from './locales/en.js';
import { formatKeys, labelAt, ModelKeys, modelNameKeys, scopedKeys, type AttributeKeys } from './model-keys.js';
import { translateNestText } from './nest-texts.js';
import { interpolate, type Phrase } from './phrase.js';
import { intlTag } from './tags.js';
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
    (field) => this.generalLabel(field) ?? this.generalLabel(snakeCase(field)) ?? humanize(field),
  );
  private readonly said = new WeakMap<Phrase, string>();
  private readonly modelKeys?: ModelKeys;
  private listFormat?: Intl.ListFormat;

  constructor(
    readonly locale: string,
    private readonly layers: readonly Layer[],
  ) {
    this.modelKeys = ModelKeys.in(layers.filter(({ isApp }) => isApp).map(({ translations }) => translations));
  }

  say(phrase: Phrase): string {
    if (phrase.compose) return phrase.compose(this);
    let text = phrase.isConstant ? this.said.get(phrase) : undefined;
    if (text !== undefined) return text;
    text =
      this.translate(phrase, phrase.appKeys, true) ??
      this.translate(phrase, phrase.keys, false) ??
      this.ownText(phrase);
    if (phrase.isConstant) this.said.set(phrase, text);
    return text;
  }

  /** "a or b" */
  either(choices: readonly string[]): string {
    this.listFormat ??= new Intl.ListFormat(intlTag(this.locale), { type: 'disjunction' });
    return this.listFormat.format(choices);
  }

  private ownText({ text = '' }: Phrase): string {
    return isEnglish(this.locale) ? text : translateNestText(text, (phrase) => this.say(phrase));
  }

  private translate(phrase: Phrase, keys: readonly string[] | undefined, appOnly: boolean): string | undefined {
    if (!keys) return undefined;
    const own = this.modelKeys?.of(phrase);
    for (const layer of this.layers) {
      const { locale, translations, isApp } = layer;
      if (appOnly && !isApp) continue;
      const ownMessage = own && isApp ? this.scopedMessage(phrase, keys, own, layer) : undefined;
      if (ownMessage !== undefined) return ownMessage;

      for (const key of keys) {
        const template = this.pluralize(translations.get(key), phrase.params?.count, locale);
        if (template === undefined) continue;
        return key.startsWith('errors.messages.')
          ? this.fullMessage(template, phrase, locale, own)
          : interpolate(template, appOnly ? phrase.params : this.withModelName(phrase.params, locale));
      }
    }
    return undefined;
  }

  /** A missing record's model, named in the language of the sentence around it. */
  private withModelName(params: Phrase['params'], locale: string): Phrase['params'] {
    if (typeof params?.model !== 'string' || isEnglish(locale)) return params;
    const names = modelNameKeys(params.model).map((key) => this.text(key, 0, locale));
    return { ...params, model: names.find(Boolean) ?? params.model };
  }

  private scopedMessage(phrase: Phrase, keys: readonly string[], own: AttributeKeys, layer: Layer): string | undefined {
    for (const key of scopedKeys(own, keys)) {
      const template = this.pluralize(layer.translations.get(key), phrase.params?.count, layer.locale);
      // Rails fills in the submitted value, which no phrase has.
      if (template === undefined || template.includes('%{value}')) continue;
      const params = { model: own.modelLabel ?? this.label({}), ...phrase.params };
      return this.fullMessage(template, { ...phrase, params }, layer.locale, own);
    }
    return undefined;
  }

  private fullMessage(template: string, phrase: Phrase, locale: string, own: AttributeKeys | undefined): string {
    const attribute = own?.label ?? this.label(phrase);
    const message = interpolate(
      template,
      template.includes('%{attribute}') ? { ...phrase.params, attribute } : phrase.params,
    );
    const format = this.formatFor(locale, own);
    return format === en.errors.format ? `${attribute} ${message}` : interpolate(format, { attribute, message });
  }

  private pluralize(forms: string | PluralForms | undefined, count: unknown, locale: string): string | undefined {
    if (typeof forms !== 'object') return forms;
    if (typeof count !== 'number') return forms.other;
    if (count === 0 && forms.zero) return forms.zero;
    const rules = this.pluralRules.get(locale) ?? new Intl.PluralRules(intlTag(locale));
    this.pluralRules.set(locale, rules);
    return forms[rules.select(count)] ?? forms.other;
  }

  private label({ field, subject = 'body' }: Phrase): string {
    return field === undefined ? (this.text(`errors.subjects.${subject}`) ?? subject) : this.fieldLabel(field);
  }

  private generalLabel(name: string): string | undefined {
    return this.layers
      .map(({ translations }) => labelAt(translations, `attributes.${name}`))
      .find((text) => text !== undefined);
  }

  /** A message that fell back to English must not be glued to its label the Japanese way. */
  private formatFor(locale: string, own: AttributeKeys | undefined): string {
    const first = this.layers.findIndex((layer) => layer.locale === locale || layer.locale.startsWith(`${locale}-`));
    const ownFormat =
      own &&
      formatKeys(own)
        .map((key) => this.text(key, first, locale))
        .find(Boolean);
    return ownFormat ?? this.text('errors.format', first) ?? en.errors.format;
  }

  private text(key: string, firstLayer = 0, language?: string): string | undefined {
    for (let i = firstLayer; i < this.layers.length; i++) {
      if (language && this.layers[i].locale.split('-')[0] !== language.split('-')[0]) continue;
      const text = this.layers[i].translations.get(key);
      if (typeof text === 'string') return text;
    }
    return undefined;
  }
}

function isEnglish(locale: string): boolean {
  return locale === 'en' || /^en\b/i.test(locale);
}

export const ENGLISH = new Language('en', [{ locale: 'en', translations: toTranslations(en), isApp: false }]);
