import { isNil, isRecord, type Dictionary } from '../support/objects.js';

export type PluralForms = Partial<Record<Intl.LDMLPluralRule, string>>;

/** One locale's texts by dotted key. */
export type Translations = ReadonlyMap<string, string | PluralForms>;

export const PLURAL_CATEGORIES = ['zero', 'one', 'two', 'few', 'many', 'other'];

/** Rails keeps a model's texts under one of these, by its base class. A DTO has neither, so both count. */
export const MODEL_SECTIONS = ['activerecord', 'activemodel'];

const OWN_SECTIONS = ['errors', 'attributes'];

export const SECTIONS = [...OWN_SECTIONS, ...MODEL_SECTIONS, 'custom_exception'];

// A YAML alias can put a mapping inside itself.
const MAX_DEPTH = 10;

/**
 * Takes the texts of errors from a tree in Rails' layout. Its dates, numbers and the like are of no use here.
 * @param isStrict Throws for a value in `errors` or `attributes` that is not text. Other such values are left out.
 */
export function toTranslations(tree: Dictionary, isStrict = true): Translations {
  const translations = new Map<string, string | PluralForms>();
  const visit = (path: string[], node: unknown): void => {
    const key = path.join('.');
    if (isNil(node) || path.length > MAX_DEPTH) return;
    if (path.length > 1 && isText(node)) {
      if (!isSymbol(node)) translations.set(key, String(node));
    } else if (!isRecord(node)) {
      if (isStrict && OWN_SECTIONS.includes(path[0]))
        throw new Error(`"${key}" must be ${path.length > 1 ? 'text' : 'a mapping'}.`);
    } else if (mayBePlural(path) && isPluralForms(node)) translations.set(key, node);
    else for (const [name, child] of Object.entries(node)) visit([...path, name], child);
  };
  for (const section of SECTIONS) visit([section], tree[section]);
  return translations;
}

export function isText(node: unknown): node is string | number {
  return typeof node === 'string' || typeof node === 'number';
}

/** In Rails, `:errors.messages.blank` as a text stands for the text of that key. */
export function isSymbol(node: unknown): boolean {
  return typeof node === 'string' && /^:"?[a-z_]+\.[\w./]+"?$/.test(node);
}

/** Labels stay apart, as a model may have an attribute named `other`. */
function mayBePlural(path: string[]): boolean {
  return path.length > 2 && (path[0] === 'custom_exception' || path.slice(0, 2).includes('errors'));
}

function isPluralForms(node: Dictionary): node is PluralForms {
  const forms = Object.entries(node);
  return (
    forms.length > 0 && forms.every(([name, text]) => PLURAL_CATEGORIES.includes(name) && typeof text === 'string')
  );
}
