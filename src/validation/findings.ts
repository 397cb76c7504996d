import { ValidationFailedError } from '../errors/application.error.js';
import { toEntry, type Draft, type ErrorEntry } from '../errors/entry.js';
import { Strays } from '../hints/strays.js';
import { codePhrase, type Phrase, type SentenceCode } from '../i18n/phrase.js';
import { withoutStack } from '../support/stack.js';
import type { ValidationSettings } from './validation-settings.js';

/** What the validation of one request has found, in order. Asynchronous rules hold their places. */
export class Findings {
  readonly strays: Strays;
  private readonly slots: (Draft | Promise<Draft[]>)[] = [];
  /** The slots that are drafts already. */
  count = 0;
  /** What to send instead, for a request that is refused. */
  hints?: Map<string, Phrase>;
  private unreadable?: Draft[];
  private leftovers?: [object: object, key: string][];

  constructor(
    readonly settings: ValidationSettings,
    readonly request?: object,
  ) {
    this.strays = new Strays(settings.maxErrors);
  }

  /** One more than `maxErrors` has been found, so further work would not show. */
  get isFull(): boolean {
    return this.count > this.settings.maxErrors;
  }

  add(draft: Draft): void {
    this.slots.push(draft);
    this.count++;
  }

  addLater(drafts: Promise<Draft[]>): void {
    // Nobody awaits it if a later rule throws first.
    drafts.catch(() => undefined);
    this.slots.push(drafts);
  }

  addHint(sentence: SentenceCode, name: string): void {
    (this.hints ??= new Map()).set(`${sentence} ${name}`, codePhrase(sentence, { name }));
  }

  /** A value that could not be converted. It is refused whether or not a rule looks at it. */
  addUnreadable(draft: Draft): void {
    if ((this.unreadable ??= []).length <= this.settings.maxErrors) this.unreadable.push(draft);
  }

  /** Removes a stray key once the rules have had their look at it. */
  removeLater(object: object, key: string): void {
    (this.leftovers ??= []).push([object, key]);
  }

  /** A promise only where a rule is asynchronous. */
  settle(): Draft[] | Promise<Draft[]> {
    if (this.count === this.slots.length) return this.finish(this.slots as Draft[]);
    return Promise.all(this.slots.map(async (slot) => slot)).then((slots) => this.finish(slots.flat()));
  }

  toError(drafts: Draft[]): ValidationFailedError {
    const { maxErrors } = this.settings;
    const entries = distinct(drafts.slice(0, maxErrors).map((draft) => toEntry(draft)));
    return withoutStack(() => new ValidationFailedError(entries, { truncated: drafts.length > maxErrors }));
  }

  private finish(drafts: Draft[]): Draft[] {
    if (this.leftovers) for (const [object, key] of this.leftovers) Reflect.deleteProperty(object, key);
    return this.unreadable ? withUnreadable(drafts, this.unreadable) : drafts;
  }
}

/** One cause, one entry: an unreadable value's entry takes the place of what its rules say of it. */
function withUnreadable(drafts: Draft[], unreadable: Draft[]): Draft[] {
  const idOf = ({ location, path }: Draft) => JSON.stringify([location, path]);
  const byId = new Map(unreadable.map((draft) => [idOf(draft), draft]));
  const replaced = drafts.map((draft) => {
    const cause = byId.get(idOf(draft));
    if (!cause) return draft;
    // The author's own words and code for the type error stand.
    if (draft.phrase.text || draft.phrase.appKeys) byId.set(idOf(draft), draft);
    return byId.get(idOf(draft))!;
  });
  return [...new Set([...replaced, ...byId.values()])];
}

/** Two rules may say the same of one value. */
function distinct(entries: ErrorEntry[]): ErrorEntry[] {
  if (new Set(entries.map(({ pointer }) => pointer)).size === entries.length) return entries;
  const idOf = ({ location, pointer, code, detail }: ErrorEntry) => [location, pointer, code, detail].join('\n');
  return [...new Map(entries.map((entry) => [idOf(entry), entry])).values()];
}
