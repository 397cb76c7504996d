import { ENGLISH, type Language } from '../i18n/language.js';
import type { Phrase } from '../i18n/phrase.js';
import { hiddenField } from '../support/hidden-field.js';
import { asText, isRecord, nonEmptyString, presence, type Dictionary } from '../support/objects.js';
import { isFinalStatus } from '../support/statuses.js';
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
  /** The page about its code, from the option `docsUrl`. */
  link?: string;
}

export type Path = readonly (string | number)[];

/** What an entry is made from. */
export interface Draft {
  status: number;
  path: Path;
  code: string;
  phrase: Phrase;
  location?: ErrorLocation;
  meta?: Dictionary;
}

export const BASE = 'base';

/** Hidden on each entry, so that one that passed through an app's code can still be translated. */
interface Origin {
  draft: Draft;
  pointer: string;
  detail: string;
  language: Language;
}

const ORIGIN = hiddenField<Origin>('origin');

export function toPath(pointer: string | undefined): Path {
  return !pointer || pointer === BASE ? [] : pointer.split('.');
}

const MAX_KEY_LENGTH = 100;

/** A client's key is repeated in every entry below it, so a long one could blow a response up a hundredfold. */
export function withShortKeys(path: Path): Path {
  if (path.every((key) => typeof key === 'number' || key.length <= MAX_KEY_LENGTH)) return path;
  return path.map((key) => (typeof key === 'number' ? key : cut(key, MAX_KEY_LENGTH)));
}

/** An entry in English. It remembers its draft, so that it can be translated at the end of its way. */
export function toEntry(draft: Draft): ErrorEntry {
  const { path } = draft;
  // Several times as fast as `join`.
  let pointer = path.length > 0 ? `${path[0]}` : BASE;
  for (let index = 1; index < path.length; index++) pointer += `.${path[index]}`;
  return assemble(draft, { draft, pointer, detail: ENGLISH.say(draft.phrase), language: ENGLISH });
}

/** Always a copy, so that an exceptions app may change it: the entry itself may belong to an error that is reused. */
export function translate(entry: ErrorEntry, language: Language): ErrorEntry {
  const origin = originOf(entry)!;
  if (language === origin.language) return assemble(entry, origin);
  return assemble(entry, { ...origin, detail: language.say(origin.draft.phrase), language });
}

/** A copy with another status or `meta`. */
export function amend(entry: ErrorEntry, changes: Partial<Pick<ErrorEntry, 'status' | 'meta'>>): ErrorEntry {
  return assemble({ ...entry, ...changes }, originOf(entry)!);
}

/** Whether `toEntry` has made it, and the app has changed nothing that would need a second look. */
export function isFinished(entry: Partial<ErrorEntry>): entry is ErrorEntry {
  const origin = originOf(entry);
  return (
    origin?.language === ENGLISH &&
    entry.detail === origin.detail &&
    entry.pointer === origin.pointer &&
    isFinalStatus(entry.status) &&
    nonEmptyString(entry.code) !== undefined &&
    (entry.meta === undefined || isRecord(entry.meta))
  );
}

/** The keys that an entry's pointer stands for. Exact even where a key has a dot or is called `base`. */
export function pathOf(entry: Partial<ErrorEntry>): Path {
  const origin = originOf(entry);
  return origin && origin.pointer === entry.pointer ? origin.draft.path : toPath(asText(entry.pointer));
}

/** The phrase that an entry's detail was made from, unless the app has changed the detail since. */
export function phraseOf(entry: Partial<ErrorEntry>): Phrase | undefined {
  const origin = originOf(entry);
  return origin && origin.detail === entry.detail ? origin.draft.phrase : undefined;
}

function assemble(
  { status, code, location, meta }: Omit<ErrorEntry, 'pointer' | 'detail'>,
  origin: Origin,
): ErrorEntry {
  const entry: ErrorEntry = { status, pointer: origin.pointer, code, detail: origin.detail };
  if (location) entry.location = location;
  if (presence(meta)) entry.meta = meta;
  ORIGIN.add(entry, origin);
  return entry;
}

function originOf(entry: object): Origin | undefined {
  return ORIGIN.of(entry);
}
