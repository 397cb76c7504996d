import { ENGLISH, type Language } from '../i18n/language.js';
import type { Phrase } from '../i18n/phrase.js';
import { asText, presence, type Dictionary } from '../support/objects.js';
import { cut } from '../support/text.js';

/** Where a parameter was sent. Absent for the body. */
export type ErrorLocation = 'query' | 'path' | 'header';

/** One member of the envelope's `errors`. */
export interface ErrorEntry {
  status: number;
  /** A dotted path in the client's own names, or `base` where no field is at fault. */
  pointer: string;
  code: string;
  detail: string;
  location?: ErrorLocation;
  meta?: Record<string, unknown>;
}

export type Path = readonly (string | number)[];

/** An entry before it is put into a language. */
export interface Draft {
  status: number;
  path: Path;
  code: string;
  phrase: Phrase;
  /** The phrase in built-in English, where it has been said before. */
  english?: string;
  location?: ErrorLocation;
  meta?: Dictionary;
}

export const BASE = 'base';

// Hidden on each entry, so that one that passed through an app's code can still be translated.
const ORIGIN = Symbol.for('nestjs-rescue.origin');

interface Origin {
  draft: Draft;
  pointer: string;
  detail: string;
  language: Language;
}

export function toPath(pointer: string | undefined): Path {
  return !pointer || pointer === BASE ? [] : pointer.split('.');
}

const MAX_KEY_LENGTH = 100;

/** A client's key is repeated in every entry below it, so a long one could blow a response up a hundredfold. */
export function withShortKeys(path: Path): Path {
  return path.map((key) => (typeof key === 'number' ? key : cut(key, MAX_KEY_LENGTH)));
}

export function toEntry(draft: Draft, language: Language = ENGLISH): ErrorEntry {
  const pointer = draft.path.length > 0 ? draft.path.join('.') : BASE;
  const detail = (language === ENGLISH ? draft.english : undefined) ?? language.say(draft.phrase);
  const entry: ErrorEntry = { status: draft.status, pointer, code: draft.code, detail };
  if (draft.location) entry.location = draft.location;
  if (presence(draft.meta)) entry.meta = draft.meta;
  return Object.defineProperty(entry, ORIGIN, { value: { draft, pointer, detail, language } satisfies Origin });
}

/** The keys that an entry's pointer stands for. Exact even where a key has a dot or is called `base`. */
export function pathOf(entry: Partial<ErrorEntry>): Path {
  const origin = originOf(entry);
  return origin && origin.pointer === entry.pointer ? origin.draft.path : toPath(asText(entry.pointer));
}

/** The phrase that an entry's detail was made from, unless the app has changed the detail since. */
export function wordingOf(entry: Partial<ErrorEntry>): Pick<Draft, 'phrase' | 'english'> | undefined {
  const origin = originOf(entry);
  if (!origin || origin.detail !== entry.detail) return undefined;
  return { phrase: origin.draft.phrase, english: origin.language === ENGLISH ? origin.detail : undefined };
}

function originOf(entry: object): Origin | undefined {
  return (entry as { [ORIGIN]?: Origin })[ORIGIN];
}
