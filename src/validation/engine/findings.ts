import { ValidationFailedError } from '../../errors/application.error.js';
import { toEntry, type Draft, type ErrorEntry } from '../../errors/entry.js';
import { Strays } from '../../hints/strays.js';
import { codePhrase, type Phrase, type SentenceCode } from '../../i18n/phrase.js';
import { withoutStack } from '../../support/stack.js';
import { isLanguageError } from '../values/problems.js';

export interface Limits {
  maxErrors: number;
  maxDepth: number;
}

/** What one validation has found, in order. Asynchronous rules hold their places. */
export class Findings {
  readonly strays: Strays;
  private readonly slots: (Draft | Promise<Draft[]>)[] = [];
  /** The slots that are drafts already. */
  count = 0;
  /** The values that could not be read or converted. Only the first are kept. */
  refusalCount = 0;
  /** What to send instead, for input that is refused. */
  hints?: Map<string, Phrase>;
  /** What a `@Transform` has thrown at the input. */
  cause?: unknown;
  /** There were more drafts than `toEntries` has kept. */
  isTruncated = false;
  private refusals?: Draft[];
  private refusalsByProperty?: Map<object, Map<string, Draft[]>>;
  private leftovers?: [object: object, key: string][];

  /** @param request For `requestOf` and nestjs-i18n. */
  constructor(
    readonly limits: Limits,
    readonly request?: object,
  ) {
    this.strays = new Strays(limits.maxErrors);
  }

  /** One more than `maxErrors` has been found, so further work would not show. */
  get isFull(): boolean {
    return this.count > this.limits.maxErrors;
  }

  add(draft: Draft): void {
    this.slots.push(draft);
    this.count++;
  }

  addLater(drafts: Promise<Draft[]>): void {
    const settled = drafts.catch((error: unknown) => this.excuse(error) ?? []);
    // Nobody awaits it if a later rule throws first.
    settled.catch(() => undefined);
    this.slots.push(settled);
  }

  addHint(sentence: SentenceCode, name: string): void {
    (this.hints ??= new Map()).set(`${sentence} ${name}`, codePhrase(sentence, { name }));
  }

  addRefusal(draft: Draft): void {
    if (this.refusalCount++ <= this.limits.maxErrors) (this.refusals ??= []).push(draft);
  }

  /** Ties the refusals since `from` to a property, so that the check lists them in its place. */
  noteRefused(object: object, property: string, from: number): void {
    const byObject = (this.refusalsByProperty ??= new Map<object, Map<string, Draft[]>>());
    const byProperty = byObject.get(object) ?? new Map<string, Draft[]>();
    byObject.set(object, byProperty.set(property, this.refusals!.slice(from)));
  }

  refusalsAt(object: object, property: string): Draft[] | undefined {
    return this.refusalsByProperty?.get(object)?.get(property);
  }

  /** Where the next draft will go. */
  get position(): number {
    return this.slots.length;
  }

  /** Lists a property's refusals here, but for the values that a rule has spoken of since `position`. */
  placeRefusals(object: object, property: string, position: number): void {
    const refusals = this.refusalsAt(object, property);
    if (!refusals) return;
    const spokenOf = new Set(this.slots.slice(position).map((slot) => 'path' in slot && String(slot.path)));
    for (const refusal of refusals) if (!this.isFull && !spokenOf.has(String(refusal.path))) this.add(refusal);
  }

  /** A rule may trip over another property's value that has been refused already. Any other error is thrown again. */
  excuse(error: unknown): undefined {
    if (this.refusalCount === 0 || !isLanguageError(error)) throw error;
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

  toEntries(drafts: Draft[]): ErrorEntry[] {
    this.isTruncated = drafts.length > this.limits.maxErrors;
    return drafts.length === 0 ? [] : distinct(drafts.slice(0, this.limits.maxErrors).map((draft) => toEntry(draft)));
  }

  toError(drafts: Draft[]): ValidationFailedError {
    const entries = this.toEntries(drafts);
    return withoutStack(() => new ValidationFailedError(entries, { truncated: this.isTruncated, cause: this.cause }));
  }

  private finish(drafts: Draft[]): Draft[] {
    if (this.leftovers) for (const [object, key] of this.leftovers) Reflect.deleteProperty(object, key);
    return this.refusals ? withRefusals(drafts, this.refusals) : drafts;
  }
}

/** One cause, one entry: a refusal takes the place of what the rules say of its value, unless they name the cause. */
function withRefusals(drafts: Draft[], refusals: Draft[]): Draft[] {
  const idOf = ({ location, path }: Draft) => JSON.stringify([location, path]);
  const byId = new Map(refusals.map((draft) => [idOf(draft), draft]));
  for (const draft of drafts.toReversed()) {
    const namesCause = draft.phrase.text ?? draft.phrase.appKeys ?? /^(?:not_a|inclusion)/.test(draft.code);
    if (namesCause && byId.has(idOf(draft))) byId.set(idOf(draft), draft);
  }
  return [...new Set([...drafts.map((draft) => byId.get(idOf(draft)) ?? draft), ...byId.values()])];
}

/** Two rules may say the same of one value. */
function distinct(entries: ErrorEntry[]): ErrorEntry[] {
  if (new Set(entries.map(({ pointer }) => pointer)).size === entries.length) return entries;
  const idOf = ({ location, pointer, code, detail }: ErrorEntry) => [location, pointer, code, detail].join('\n');
  return [...new Map(entries.map((entry) => [idOf(entry), entry])).values()];
}
