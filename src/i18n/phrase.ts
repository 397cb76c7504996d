import { boundedCache } from '../support/bounded-cache.js';
import type { Dictionary } from '../support/objects.js';
import type { en } from './locales/en.js';
import { noteUnfilled } from './unfilled.js';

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
  compose?: (language: { say(phrase: Phrase): string; either(choices: readonly string[]): string }) => string;
  /** The name that the label is made from. */
  field?: string;
  /** The name of the DTO class that has the field, for Rails' keys of one model. */
  model?: string;
  /** It is used again and never changes, so a language keeps what it has made of it. */
  isConstant?: boolean;
  /** The label where there is no field. */
  subject?: keyof typeof en.errors.subjects;
}

// Cached, because a key that is joined anew must be hashed anew.
const sentenceKey = boundedCache((code) => `errors.codes.${code}`);
const messageKey = boundedCache((code) => `errors.messages.${code}`);

export function codePhrase(code: SentenceCode, params?: Dictionary): Phrase {
  return { keys: [sentenceKey(code)], params };
}

/** A sentence that is more exact than its entry's code. An app's file that has only the code's sentence still wins. */
export function exactPhrase(sentence: SentenceCode, code: string, params?: Dictionary): Phrase {
  return { keys: [sentenceKey(sentence), sentenceKey(code)], params };
}

export function messageKeys(...codes: MessageCode[]): string[] {
  return codes.map(messageKey);
}

/** The end of a warning, for a text with a placeholder in the syntax of i18next and Handlebars. */
export function placeholderWarning(text: string): string | undefined {
  const [written, name] = /\{\{\s*([\w.]+)\s*\}\}/.exec(text) ?? [];
  return written && `has ${written}, which is not filled in. Write %{${name}}.`;
}

/** Texts and the names of placeholders, in turns. */
const partsOf = boundedCache((template) => template.split(/%\{([^{}]+)\}/));

/** Fills each `%{name}` once, so that a value which looks like a placeholder stays text. */
export function interpolate(template: string, params: Dictionary = {}): string {
  if (!template.includes('%{')) return template;
  const parts = partsOf(template);
  let text = parts[0];
  for (let i = 1; i < parts.length; i += 2) {
    const isFilled = Object.hasOwn(params, parts[i]);
    if (!isFilled) noteUnfilled(template, parts[i]);
    const value = isFilled ? params[parts[i]] : `%{${parts[i]}}`;
    text += (Array.isArray(value) ? value.map(String).join(', ') : String(value)) + parts[i + 1];
  }
  return text;
}
