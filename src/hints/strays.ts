import { withShortKeys, type Draft, type ErrorLocation, type Path } from '../errors/entry.js';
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

  /** @param names The names that could have been meant. */
  add(location: ErrorLocation | undefined, parent: Path, key: string, names: () => string[]): void {
    if ((this.found?.size ?? 0) <= Math.max(MAX_HINTS, this.maxErrors)) this.keep(location, parent, key, names);
  }

  /** Refused keys have room of their own, so that other strays cannot crowd them out. */
  refuse(location: ErrorLocation | undefined, parent: Path, key: string, names: () => string[] = () => []): void {
    if (this.refusedCount > this.maxErrors) return;
    const stray = this.keep(location, parent, key, names);
    if (!stray.isRefused) this.refusedCount++;
    stray.isRefused = true;
  }

  /** Removes the refused keys, and returns their entries. */
  takeRefused(): Draft[] {
    const refused = this.all.filter(({ isRefused }) => isRefused);
    for (const [id, stray] of this.found ?? []) if (stray.isRefused) this.found?.delete(id);
    return refused.map(refusalOf);
  }

  private keep(location: ErrorLocation | undefined, parent: Path, key: string, names: () => string[]): Stray {
    const found = (this.found ??= new Map<string, Stray>());
    const bodyHint = location ? undefined : this.bodyHint;
    const path = bodyHint ? [] : withShortKeys([...parent, key]);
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
  return {
    compose(language) {
      near ??= nearNames(String(path.at(-1)), names()).map((name) => [...path.slice(0, -1), name].join('.'));
      const statement = language.say(codePhrase('unpermitted_parameter', { name: path.join('.') }));
      return near.length === 0
        ? statement
        : `${statement} ${language.say(codePhrase('did_you_mean', { names: language.either(near) }))}`;
    },
  };
}
