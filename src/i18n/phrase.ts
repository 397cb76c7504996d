import type { Dictionary } from '../support/objects.js';
import type { Language } from './language.js';
import type { en } from './locales/en.js';

export type MessageCode = keyof typeof en.errors.messages;
export type SentenceCode = keyof typeof en.errors.codes;

/** A text that waits for its language. Keys under `errors.messages` follow a label; all others are whole sentences. */
export interface Phrase {
  /** Tried first, and only in the app's locale files. */
  appKeys?: readonly string[];
  /** Tried in the app's locale files, then in the built-in ones. */
  keys?: readonly string[];
  /** The text where no key is found. */
  text?: string;
  params?: Dictionary;
  /** For a text made of several phrases. */
  compose?: (language: Language) => string;
  /** The name that the label is made from. */
  field?: string;
  /** The label where there is no field. */
  subject?: keyof typeof en.errors.subjects;
}

export function codePhrase(code: SentenceCode, params?: Dictionary): Phrase {
  return { keys: [`errors.codes.${code}`], params };
}

/** A sentence that is more exact than its entry's code. An app's file that has only the code's sentence still wins. */
export function exactPhrase(sentence: SentenceCode, code: string, params?: Dictionary): Phrase {
  return { keys: [`errors.codes.${sentence}`, `errors.codes.${code}`], params };
}

export function messageKeys(...codes: MessageCode[]): string[] {
  return codes.map((code) => `errors.messages.${code}`);
}

/** Fills each `%{name}` once, so that a value which looks like a placeholder stays text. */
export function interpolate(template: string, params: Dictionary = {}): string {
  if (!template.includes('%{')) return template;
  return template.replace(/%\{([^{}]+)\}/g, (placeholder, name: string) => {
    if (!Object.hasOwn(params, name)) return placeholder;
    const value = params[name];
    return Array.isArray(value) ? value.map(String).join(', ') : String(value);
  });
}
