import { clientErrorFrom, type ClientError } from '../errors/application.error.js';
import { withShortKeys, type ErrorLocation, type Path } from '../errors/entry.js';
import { codePhrase } from '../i18n/phrase.js';
import { isPlainObject, itemsOf } from '../support/objects.js';
import { Findings } from './findings.js';
import { isUploadedFile } from './input/uploads.js';
import type { Field } from './plans/field.js';
import type { Plans } from './plans/plan.js';
import { problemDraft, type Place, type Problem } from './problems.js';

/** Where a parameter's value comes from. */
export interface Origin {
  /** The name in `@Query('page')`. */
  name?: string;
  location?: ErrorLocation;
  /** The values are text, to be converted by declared type. */
  isText?: boolean;
  isForm?: boolean;
  /** The key of `@WrapParameters`, where the client has left it out. */
  wrapper?: string;
  /** An empty text counts as absent, as from a form's empty input. Elsewhere it is blank. */
  dropsEmpty?: boolean;
  /** Top-level keys that the handler's other parameters take. */
  siblingKeys?: readonly string[];
}

/** By whose standard a value is judged: the module's, or that of one of the app's pipes. */
export interface Standard {
  plans: Plans;
  status: number;
  /** `refuse` is a pipe's `forbidNonWhitelisted`. By default the option `unpermittedParams` decides. */
  strays?: 'refuse' | 'ignore';
}

type FieldName = Pick<Field, 'name' | 'model' | 'phrases'>;

/** A position in one parameter's value. The walk moves it in place, and copies the path only for what it reports. */
export class Cursor {
  readonly path: (string | number)[];
  readonly location?: ErrorLocation;
  isText: boolean;
  readonly plans: Plans;
  readonly maxDepth: number;
  /** The parameter's whole value, until its depth is known. A plan's own function measures what it walks. */
  unmeasured?: unknown;

  constructor(
    readonly findings: Findings,
    readonly origin: Origin = {},
    private readonly standard: Standard = findings.settings,
  ) {
    this.path = origin.name === undefined ? [] : [origin.name];
    this.location = origin.location;
    this.isText = !!origin.isText;
    this.plans = standard.plans;
    this.maxDepth = findings.settings.maxDepth;
    this.unmeasured = undefined;
  }

  get dropsEmpty(): boolean {
    return this.isText && !!this.origin.dropsEmpty;
  }

  get refusesStrays(): boolean {
    return this.standard.strays === 'refuse';
  }

  /** Reads a value that has come as JSON within text. Its own values are not converted. */
  inJson<T>(json: unknown, read: () => T): T {
    this.refuseDeepNesting(json);
    const { isText } = this;
    this.isText = false;
    const result = read();
    this.isText = isText;
    return result;
  }

  /** For an item that has failed and has a comma: the client may have meant several. */
  hintAtCommas({ text, isTransformed }: Field): void {
    if (this.isText && text.isList && !text.splits && !isTransformed)
      this.findings.addHint('repeat_the_key', withShortKeys(this.sentPath.slice(0, -1)).join('.'));
  }

  place(field?: FieldName): Place {
    const { location, findings } = this;
    return {
      status: this.standard.status,
      path: this.sentPath.slice(),
      location,
      field: field?.name,
      model: field?.model,
      request: findings.request,
    };
  }

  report(problem: Problem, field?: FieldName): void {
    this.findings.add(problemDraft(problem, this.place(field), field?.phrases));
  }

  reportUnreadable(problem: Problem): void {
    this.findings.addUnreadable(problemDraft(problem, this.place()));
  }

  /**
   * Notes a key of `object` that none of `names` permits.
   * @param isTolerated A pipe would have dropped it before `forbidNonWhitelisted` saw it.
   */
  stray(key: string, object: object, names: () => Iterable<string>, isTolerated = false): void {
    const { location, sentPath: path, standard, findings } = this;
    const siblingKeys = (path.length === 0 && this.origin.siblingKeys) || [];
    const unsent = () => [...new Set([...names(), ...siblingKeys])].filter((name) => !Object.hasOwn(object, name));
    if (this.refusesStrays && !isTolerated) return findings.strays.refuse(location, path, key, unsent);
    // A path's parameters are the route's choice, not the client's.
    if (standard.strays !== 'ignore' && location !== 'path' && !siblingKeys.includes(key))
      findings.strays.add(location, path, key, unsent);
  }

  /** A cursor at the same position, for work that goes on later. */
  fork(): Cursor {
    const fork = new Cursor(new Findings(this.findings.settings, this.findings.request), this.origin, this.standard);
    fork.path.splice(0, Infinity, ...this.path);
    return fork;
  }

  refuseDeepNesting(value: unknown): void {
    if (isDeeperThan(value, this.maxDepth - this.path.length)) throw this.tooDeep();
  }

  measureDepth(): void {
    const { unmeasured, origin } = this;
    if (unmeasured === undefined) return;
    this.unmeasured = undefined;
    if (isDeeperThan(unmeasured, this.maxDepth - (origin.name === undefined ? 0 : 1))) throw this.tooDeep();
  }

  private get sentPath(): Path {
    const { wrapper } = this.origin;
    return wrapper !== undefined && this.path[0] === wrapper ? this.path.slice(1) : this.path;
  }

  tooDeep(): ClientError {
    const meta = { count: this.maxDepth };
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

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object') return false;
  if (Array.isArray(value)) return levels < 1 || itemsOf(value).some((item) => isDeeperThan(item, levels - 1));
  if (!isPlainObject(value) || isUploadedFile(value)) return false;
  if (levels < 1) return true;
  for (const key in value) if (isDeeperThan(value[key], levels - 1)) return true;
  return false;
}
