import { clientErrorFrom, ValidationFailedError, type ClientError } from '../errors/application.error.js';
import { toEntry, type Draft, type ErrorEntry, type ErrorLocation } from '../errors/entry.js';
import { Strays } from '../hints/strays.js';
import { codePhrase } from '../i18n/phrase.js';
import { isPlainObject } from '../support/objects.js';
import { withoutStack } from '../support/stack.js';
import { problemDraft, type Place, type Problem } from './problems.js';
import type { ValidationSettings } from './validation-settings.js';

/** What the validation of one request has found, in order. Asynchronous rules hold their places. */
export class Findings {
  readonly strays: Strays;
  private readonly slots: (Draft | Promise<Draft[]>)[] = [];
  /** The slots that are drafts already. */
  private count = 0;

  constructor(readonly settings: ValidationSettings) {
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

  /** A promise only where a rule is asynchronous. */
  settle(): Draft[] | Promise<Draft[]> {
    if (this.count === this.slots.length) return this.slots as Draft[];
    return Promise.all(this.slots.map(async (slot) => slot)).then((slots) => slots.flat());
  }

  toError(drafts: Draft[]): ValidationFailedError {
    const { maxErrors } = this.settings;
    const entries = distinct(drafts.slice(0, maxErrors).map((draft) => toEntry(draft)));
    return withoutStack(() => new ValidationFailedError(entries, { truncated: drafts.length > maxErrors }));
  }
}

/** A position in one parameter's value. The walk moves it in place, and copies the path only for what it reports. */
export class Cursor {
  constructor(
    readonly findings: Findings,
    readonly path: (string | number)[] = [],
    readonly location?: ErrorLocation,
    /** The values are text, to be converted by declared type. */
    readonly isText = false,
    /** Top-level keys that the handler's other parameters take. */
    readonly siblingKeys: readonly string[] = [],
  ) {}

  place(field?: string): Place {
    return { status: this.findings.settings.status, path: [...this.path], location: this.location, field };
  }

  report(problem: Problem, field?: string): void {
    this.findings.add(problemDraft(problem, this.place(field)));
  }

  /** Notes a key of `object` that none of `names` permits. */
  stray(key: string, object: object, names: () => Iterable<string>): void {
    const siblingKeys = this.path.length === 0 ? this.siblingKeys : [];
    // A path's parameters are the route's choice, not the client's.
    if (this.location === 'path' || siblingKeys.includes(key)) return;
    this.findings.strays.add(this.location, this.path, key, () =>
      [...new Set([...names(), ...siblingKeys])].filter((name) => !Object.hasOwn(object, name)),
    );
  }

  /** A cursor at the same position, for work that goes on later. */
  fork(): Cursor {
    return new Cursor(new Findings(this.findings.settings), [...this.path], this.location, this.isText);
  }

  refuseDeepNesting(value: unknown): void {
    if (isDeeperThan(value, this.findings.settings.maxDepth - this.path.length)) throw this.tooDeep();
  }

  tooDeep(): ClientError {
    const meta = { count: this.findings.settings.maxDepth };
    return clientErrorFrom({
      status: 400,
      path: [],
      location: this.location,
      code: 'too_deep',
      meta,
      phrase: codePhrase('too_deep', meta),
    });
  }
}

/** Two rules may say the same of one value. */
function distinct(entries: ErrorEntry[]): ErrorEntry[] {
  if (new Set(entries.map(({ pointer }) => pointer)).size === entries.length) return entries;
  const idOf = ({ location, pointer, code, detail }: ErrorEntry) => [location, pointer, code, detail].join('\n');
  return [...new Map(entries.map((entry) => [idOf(entry), entry])).values()];
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object') return false;
  if (Array.isArray(value)) return levels < 1 || value.some((item) => isDeeperThan(item, levels - 1));
  if (!isPlainObject(value)) return false;
  if (levels < 1) return true;
  for (const key in value) if (isDeeperThan(value[key], levels - 1)) return true;
  return false;
}
