import { boundedCache } from '../support/bounded-cache.js';
import { humanize, snakeCase } from '../support/text.js';
import type { Phrase } from './phrase.js';
import { MODEL_SECTIONS, type Translations } from './translations.js';

/** What an app's files say about one attribute of one model. */
export interface AttributeKeys {
  label?: string;
  modelLabel?: string;
  /** The keys that stand before `errors.messages` and have texts below them, in Rails' order. */
  scopes: { prefix: string; isAttribute: boolean }[];
}

const MESSAGES = 'errors.messages.';
const MODEL_KEY = /^(?:active(?:record|model)\.(?:attributes|errors)|errors\.attributes)\./;
// Every file of rails-i18n has these, which no entry uses.
const RAILS_ONLY = /^activerecord\.errors\.messages\.(?:record_invalid|restrict_dependent_destroy)/;

/** Rails' keys for one model or attribute, in the order of `ActiveModel::Error` and `ActiveModel::Translation`. */
export class ModelKeys {
  // A field's name can come from the client, as the key of a record.
  private readonly lookUp = boundedCache((model) => boundedCache((field) => this.find(modelKey(model), field)));

  private constructor(
    private readonly layers: readonly Translations[],
    private readonly prefixes: ReadonlySet<string>,
  ) {}

  /** Nothing where the files have no such key, so that their entries need no further lookup. */
  static in(layers: readonly Translations[]): ModelKeys | undefined {
    const keys = layers
      .flatMap((texts) => [...texts.keys()])
      .filter((key) => MODEL_KEY.test(key) && !RAILS_ONLY.test(key));
    const prefixes = keys.map((key) => key.slice(0, key.lastIndexOf('.') + 1));
    return keys.length > 0 ? new ModelKeys(layers, new Set(prefixes)) : undefined;
  }

  of({ model = '', field = '' }: Phrase): AttributeKeys {
    return this.lookUp(model)(field);
  }

  private find(model: string, field: string): AttributeKeys {
    const names = field ? [...new Set([field, snakeCase(field)])] : [];
    const inSections = (...keys: string[]) => keys.flatMap((key) => MODEL_SECTIONS.map((name) => `${name}.${key}`));
    const scopes = (isAttribute: boolean, prefixes: string[]) =>
      prefixes.filter((prefix) => this.prefixes.has(prefix)).map((prefix) => ({ prefix, isAttribute }));
    return {
      label: this.label(
        inSections(...names.map((name) => `attributes.${model}.${name}`)),
        names.map((name) => `attributes.${name}`),
      ),
      modelLabel: model ? (this.label(inSections(`models.${model}`), []) ?? humanize(model)) : undefined,
      scopes: [
        ...scopes(true, inSections(...names.map((name) => `errors.models.${model}.attributes.${name}.`))),
        ...scopes(false, inSections(`errors.models.${model}.`, MESSAGES)),
        ...scopes(
          true,
          names.map((name) => `errors.attributes.${name}.`),
        ),
      ],
    };
  }

  /** A general label in the client's language is better than the model's own in another language. */
  private label(keys: string[], generalKeys: string[]): string | undefined {
    for (const texts of this.layers) {
      const label = keys.map((key) => labelAt(texts, key)).find((text) => text !== undefined);
      if (label !== undefined || generalKeys.some((key) => labelAt(texts, key) !== undefined)) return label;
    }
    return undefined;
  }
}

/** The keys to try before those among `keys` that are messages. */
export function scopedKeys({ scopes }: AttributeKeys, keys: readonly string[]): string[] {
  const codes = keys.filter((key) => key.startsWith(MESSAGES)).map((key) => key.slice(MESSAGES.length));
  // The author of one attribute's `too_short` knows whether it counts characters or items.
  const attributeCodes = [...new Set(codes.flatMap((code) => [code, code.replace(/_array$/, '')]))];
  return scopes.flatMap(({ prefix, isAttribute }) =>
    (isAttribute ? attributeCodes : codes).map((code) => prefix + code),
  );
}

/** The keys to try before `errors.format`. */
export function formatKeys({ scopes }: AttributeKeys): string[] {
  return scopes.filter(({ prefix }) => prefix.includes('.errors.models.')).map(({ prefix }) => `${prefix}format`);
}

/** The keys of a model's name. `Record` is what a `RecordNotFoundError` without a model says. */
export function modelNameKeys(className: string): string[] {
  const keys = MODEL_SECTIONS.map((section) => `${section}.models.${modelKey(className)}`);
  return [...keys.flatMap((key) => [key, `${key}.one`]), ...(className === 'Record' ? ['errors.subjects.record'] : [])];
}

/** A label may have plural forms, of which Rails takes the singular. */
export function labelAt(texts: Translations, key: string): string | undefined {
  const text = texts.get(key) ?? texts.get(`${key}.one`);
  return typeof text === 'string' ? text : undefined;
}

/** `create_user` for `CreateUserDto` */
function modelKey(className: string): string {
  return snakeCase(className).replace(/_dto$/, '');
}
