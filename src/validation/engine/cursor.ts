import { clientErrorFrom, type ClientError } from '../../errors/application.error.js';
import { withShortKeys, type ErrorLocation, type Path } from '../../errors/entry.js';
import { codePhrase } from '../../i18n/phrase.js';
import type { Dictionary } from '../../support/objects.js';
import type { Field } from '../plans/field.js';
import type { Plans } from '../plans/plan.js';
import { isDeeperThan } from '../values/containers.js';
import { problemDraft, type Place, type Problem } from '../values/problems.js';
import { Walker } from '../values/shape.js';
import { Findings } from './findings.js';

/** Where a value comes from. */
export interface Origin {
  /** The name in `@Query('page')`. */
  name?: string;
  location?: ErrorLocation;
  /** The values are text in its usual spelling, to be converted by declared type. */
  isText?: boolean;
  /** They come from a form or a query, whether or not they are converted. */
  isSentAsText?: boolean;
  /** Top-level keys that the handler's other parameters take. */
  siblingKeys?: readonly string[];
  /** From a path in the value to the one that the client knows. */
  toSent?: (path: Path, isStray?: boolean) => Path;
}

/** The module's options, or those of the app's pipe whose place it takes. */
export interface EngineOptions {
  plans: Plans;
  status: number;
  /** `refuse` is a pipe's `forbidNonWhitelisted`. By default the option `unpermittedParams` decides. */
  strays?: 'refuse' | 'ignore';
}

/** A position in the value that is being validated. What is reported there goes to the findings. */
export class Cursor extends Walker {
  plans: Plans;
  /** The whole value, until its depth is known. A plan's own function measures what it walks. */
  unmeasured?: unknown = undefined;
  private isBelowClientKey = false;

  constructor(
    readonly findings: Findings,
    private readonly options: EngineOptions,
    private readonly origin: Origin = {},
  ) {
    super(origin.name === undefined ? [] : [origin.name], findings.limits.maxDepth);
    this.plans = options.plans.forText(!!origin.isText);
  }

  get isText(): boolean {
    return !!this.plans.options.text;
  }

  get refusesStrays(): boolean {
    return this.options.strays === 'refuse';
  }

  /** For what the app's code has parsed as JSON, whose values are not converted. */
  inJson<T>(json: unknown, step: () => T): T {
    this.refuseDeepNesting(json);
    const { plans } = this;
    this.plans = plans.forText(false);
    const result = step();
    this.plans = plans;
    return result;
  }

  /** Moves to a key of a record or a Map. */
  atClientKey<T>(key: string, step: () => T): T {
    const before = this.isBelowClientKey;
    this.isBelowClientKey = true;
    const result = this.at(key, step);
    this.isBelowClientKey = before;
    return result;
  }

  /** A key such as `constructor` or `toString` would break the code that is handed the object, so it is a stray. */
  override mapMembers(source: Dictionary, map: (member: unknown) => unknown): Dictionary {
    const copy: Dictionary = {};
    for (const key of Object.keys(source)) {
      if (key in Object.prototype || key === 'prototype') this.stray(key, source, () => [], true);
      else copy[key] = this.atClientKey(key, () => map(source[key]));
    }
    return copy;
  }

  place(field?: Field, path: Path = this.path): Place {
    const { location, toSent } = this.origin;
    return {
      status: this.options.status,
      path: (toSent?.(path) ?? path).slice(),
      location,
      field: field?.name,
      model: field?.model,
      request: this.findings.request,
    };
  }

  report(problem: Problem, field?: Field): void {
    this.findings.add(problemDraft(problem, this.place(field), field?.phrases));
  }

  /** For a value that could not be read or converted. It is refused whether or not a rule looks at it. */
  refuse(problem: Problem, field?: Field, path?: Path): void {
    this.findings.addRefusal(problemDraft(problem, this.place(field, path)));
  }

  /** For an item that has failed and has a comma: the client may have meant several. */
  hintAtCommas(): void {
    this.findings.addHint('repeat_the_key', withShortKeys(this.place().path.slice(0, -1)).join('.'));
  }

  /**
   * Notes a key of `object` that none of `names` permits.
   * @param isTolerated A pipe would have dropped it before `forbidNonWhitelisted` saw it.
   */
  stray(key: string, object: Dictionary, names: () => Iterable<string>, isTolerated = false): void {
    const { strays } = this.findings;
    const isRefused = this.refusesStrays && !isTolerated;
    const { location, toSent, siblingKeys = [] } = this.origin;
    // A path's parameters are the route's choice, not the client's.
    if (!isRefused && (strays.isFull || this.options.strays === 'ignore' || location === 'path')) return;

    const path = toSent?.([...this.path, key], true) ?? [...this.path, key];
    const siblings = path.length === 1 ? siblingKeys : [];
    const unsent = () => [...new Set([...names(), ...siblings])].filter((name) => !Object.hasOwn(object, name));
    // A parser of text makes a key without a value of whatever lacks an equals sign.
    const isBare = this.origin.isSentAsText && (object[key] === '' || object[key] === '=');
    const mayBeValue = this.isBelowClientKey || !!isBare;
    if (isRefused) strays.refuse(location, path, unsent);
    else if (!siblings.includes(key) && !siblings.includes(path[0] as string))
      strays.add(location, path, unsent, mayBeValue);
  }

  /** A cursor at the same position, for work that goes on later. */
  fork(): Cursor {
    const fork = new Cursor(new Findings(this.findings.limits, this.findings.request), this.options, this.origin);
    fork.path.splice(0, Infinity, ...this.path);
    return fork;
  }

  refuseDeepNesting(value: unknown, depth = this.path.length): void {
    if (isDeeperThan(value, this.maxDepth - depth)) throw this.tooDeep();
  }

  measureDepth(): void {
    const { unmeasured } = this;
    if (unmeasured === undefined) return;
    this.unmeasured = undefined;
    this.refuseDeepNesting(unmeasured, this.origin.name === undefined ? 0 : 1);
  }

  tooDeep(): ClientError {
    const meta = { count: this.maxDepth };
    const { location, toSent } = this.origin;
    const phrase = codePhrase('too_deep', meta);
    return clientErrorFrom({ status: 400, path: toSent?.([]) ?? [], location, code: 'too_deep', meta, phrase });
  }
}
