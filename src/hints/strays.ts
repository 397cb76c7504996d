import { withShortKeys, type Draft, type ErrorLocation, type Path } from '../errors/entry.js';
import type { Language } from '../i18n/language.js';
import { codePhrase, type Phrase } from '../i18n/phrase.js';
import { nearNames } from '../support/near-names.js';

export const MAX_HINTS = 20;

/** A key that the client sent and no DTO declares. */
export interface Stray {
  location?: ErrorLocation;
  path: Path;
  hint: Phrase;
  /** A strict schema or pipe has refused it, whatever the mode. */
  isRefused?: boolean;
  /** Its path may hold what the client meant as a value, so it is not for the log. */
  mayBeValue?: boolean;
}

/** The stray keys of one request. However many are sent, it keeps only as many as a response can show. */
export class Strays {
  private found?: Map<string, Stray>;
  private bodyHint?: Phrase;
  private refusedCount = 0;

  constructor(private readonly maxErrors: number) {}

  get all(): Stray[] {
    return this.found ? [...this.found.values()] : [];
  }

  /** From here on, the body's keys are one stray with this hint and no name. */
  hideBody(hint: Phrase): void {
    this.bodyHint = hint;
  }

  get isFull(): boolean {
    return (this.found?.size ?? 0) > Math.max(MAX_HINTS, this.maxErrors);
  }

  /** @param names The names that could have been meant. */
  add(location: ErrorLocation | undefined, path: Path, names: () => string[], mayBeValue: boolean): void {
    if (!this.isFull) this.keep(location, path, names).mayBeValue ||= mayBeValue;
  }

  /** Refused keys have room of their own, so that other strays cannot crowd them out. */
  refuse(location: ErrorLocation | undefined, path: Path, names: () => string[] = () => []): void {
    if (this.refusedCount > this.maxErrors) return;
    const stray = this.keep(location, path, names);
    if (!stray.isRefused) this.refusedCount++;
    stray.isRefused = true;
  }

  /** Removes the refused keys, and returns their entries. */
  takeRefused(): Draft[] {
    const refused = this.all.filter(({ isRefused }) => isRefused);
    for (const [id, stray] of this.found ?? []) if (stray.isRefused) this.found?.delete(id);
    return refused.map(refusalOf);
  }

  private keep(location: ErrorLocation | undefined, sentPath: Path, names: () => string[]): Stray {
    const found = (this.found ??= new Map<string, Stray>());
    const bodyHint = location ? undefined : this.bodyHint;
    const path = bodyHint ? [] : withShortKeys(sentPath);
    // The same key in many items of an array is one mistake.
    const id = JSON.stringify([location, path.map((part) => (typeof part === 'number' ? 0 : part))]);
    if (!found.has(id)) found.set(id, { location, path, hint: bodyHint ?? hintFor(path, names) });
    return found.get(id)!;
  }
}

export function refusalOf({ location, path, hint }: Stray): Draft {
  return { status: 400, location, path, code: 'unpermitted_parameter', phrase: hint };
}

function hintFor(path: Path, names: () => string[]): Phrase {
  let near: string[] | undefined;
  const find = () => nearNames(String(path.at(-1)), names()).map((name) => [...path.slice(0, -1), name].join('.'));
  return hintPhrase(path.join('.'), () => (near ??= find()));
}

function hintPhrase(name: string, near: () => string[]): Phrase {
  return {
    compose(language) {
      const statement = language.say(codePhrase('unpermitted_parameter', { name }));
      if (near().length === 0) return statement;
      return `${statement} ${language.say(codePhrase('did_you_mean', { names: language.either(near()) }))}`;
    },
  };
}

/** Adds the hints that a `ValidationFailedError` carries to those of its request. */
export function withErrorsHints(ofRequest: string[] = [], ofError: readonly string[], language: Language): string[] {
  const own = [...new Set(ofError)].slice(0, MAX_HINTS).map((hint) => language.say(phraseOfHint(String(hint))));
  return [...new Set([...ofRequest, ...own])].slice(0, MAX_HINTS);
}

/** A hint has passed through the app's code as English text, and is still to be translated. */
function phraseOfHint(text: string): Phrase {
  const [, name, near] = /^(.{1,500}?) is not a valid parameter\.(?: Did you mean (.*)\?)?$/s.exec(text) ?? [];
  if (name) return hintPhrase(name, () => near?.split(/,? or |, /) ?? []);
  const [, list] = /^(.{1,500}?) is not split at commas\. To send several values, repeat the key\.$/s.exec(text) ?? [];
  return list ? codePhrase('repeat_the_key', { name: list }) : { compose: () => text };
}
