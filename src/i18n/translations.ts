import { isNil, isRecord, type Dictionary } from '../support/objects.js';

export type PluralForms = Partial<Record<Intl.LDMLPluralRule, string>>;

/** One locale's texts by dotted key. */
export type Translations = ReadonlyMap<string, string | PluralForms>;

const PLURAL_CATEGORIES = ['zero', 'one', 'two', 'few', 'many', 'other'];

/** Takes `errors` and `attributes` from a tree in Rails' layout. Its dates, numbers and the like are of no use here. */
export function toTranslations(tree: Dictionary): Translations {
  const translations = new Map<string, string | PluralForms>();
  const visit = (path: string[], node: unknown): void => {
    const key = path.join('.');
    if (isNil(node)) return;
    if (path.length > 1 && (typeof node === 'string' || typeof node === 'number')) translations.set(key, String(node));
    else if (!isRecord(node)) throw new Error(`"${key}" must be ${path.length > 1 ? 'text' : 'a mapping'}.`);
    else if (path.length > 2 && isPluralForms(node)) translations.set(key, node);
    else for (const [name, child] of Object.entries(node)) visit([...path, name], child);
  };
  visit(['errors'], tree.errors);
  visit(['attributes'], tree.attributes);
  return translations;
}

function isPluralForms(node: Dictionary): node is PluralForms {
  const forms = Object.entries(node);
  return (
    forms.length > 0 && forms.every(([name, text]) => PLURAL_CATEGORIES.includes(name) && typeof text === 'string')
  );
}
