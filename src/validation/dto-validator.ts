import type { Type } from '@nestjs/common';
import { isApplicationError, ValidationFailedError } from '../errors/application.error.js';
import { toPath, translate, type Draft, type ErrorEntry, type Path } from '../errors/entry.js';
import type { UnpermittedParamsMode } from '../hints/unpermitted-params.decorator.js';
import { answerStrays } from '../hints/unpermitted-params.interceptor.js';
import { ENGLISH, type Language } from '../i18n/language.js';
import { Languages } from '../i18n/languages.js';
import type { Phrase } from '../i18n/phrase.js';
import { classesOf } from '../support/classes.js';
import { isPlainObject } from '../support/objects.js';
import { checkObject } from './engine/check.js';
import { Cursor, type Origin } from './engine/cursor.js';
import { Findings } from './engine/findings.js';
import { shapeOf, validate, type DtoType } from './engine/validate.js';
import { dtoUseOf, type DtoOptions, type DtoPipe, type DtoUse } from './pipes/dto.pipe.js';
import { hasRules } from './plans/class-validator.js';
import type { Plans } from './plans/plan.js';
import { SourceReader } from './reading/source-reader.js';
import { VALIDATION_OPTIONS, type ValidationOptions, type ValidationSettings } from './validation.options.js';
import { isOrdinaryObject } from './values/containers.js';
import { INVALID, WRONG_TYPE } from './values/problems.js';

export interface CheckOptions extends DtoOptions {
  /** Goes before each pointer and hint, as in `rows.3`. */
  prefix?: string;
  /** The values are text, and are read as a form's are: the cells of a CSV row, or environment variables. */
  text?: boolean;
  /** By default entries are English, and are translated when they are thrown into a request. */
  locale?: string;
}

/** There is a `value` exactly where `errors` is empty. TypeScript tells the two apart by `value`. */
export type CheckResult<T> =
  | { value: T; errors: []; hints: string[]; truncated?: undefined }
  | {
      value: undefined;
      errors: [ErrorEntry, ...ErrorEntry[]];
      hints: string[];
      /** There were more errors than `maxErrors`. */
      truncated?: true;
    };

/** What the app's own validator has of the app's options. */
interface AppSettings {
  validation: ValidationSettings;
  mode: UnpermittedParamsMode;
  languages: Languages;
}

const APP = Symbol('app');
const FORM = { text: { isForm: true, dropsEmpty: true } };
const UNSEEN_FORM = { text: { ...FORM.text, isUnseen: true } };

let builtInLanguages: Languages | undefined;

/** The engine that validates requests, for any other value: rows of an import, jobs, configuration and entities. */
export class DtoValidator {
  private readonly app: Omit<AppSettings, 'languages'> & Partial<AppSettings>;
  private readonly readers = new WeakMap<Plans, WeakMap<object, SourceReader>>();

  constructor(options: ValidationOptions = {}) {
    const { [APP]: app } = options as { [APP]?: AppSettings };
    if (!app) VALIDATION_OPTIONS.checks.validation(options, 'DtoValidator');
    this.app = app ?? { validation: VALIDATION_OPTIONS.toSettings({ validation: options }), mode: 'hint' };
  }

  /** Resolves to the instance, or rejects with a `ValidationFailedError` that has the entries and the hints. */
  async parse<T>(type: Type<T> | DtoPipe<T>, input: unknown, options: CheckOptions = {}): Promise<T> {
    const findings = new Findings(this.app.validation);
    const { value, errors, hints } = await this.run(type, input, options, findings);
    if (errors.length > 0) throw new ValidationFailedError(errors, { hints, truncated: findings.isTruncated });
    return value as T;
  }

  async check<T>(type: Type<T> | DtoPipe<T>, input: unknown, options: CheckOptions = {}): Promise<CheckResult<T>> {
    const findings = new Findings(this.app.validation);
    const running = this.run(type, input, options, findings);
    const result = running instanceof Promise ? await running : running;
    return (findings.isTruncated ? { ...result, truncated: true } : result) as CheckResult<T>;
  }

  /** Asks the rules about an instance as it is, and changes nothing. */
  async errorsOf(instance: object, options: Omit<CheckOptions, 'partial' | 'text'> = {}): Promise<ErrorEntry[]> {
    const findings = new Findings(this.app.validation);
    const { errors } = await this.conclude(findings, options, () => {
      const cursor = this.cursorFor(findings, this.plansFor(options.groups), options.prefix);
      if (!isOrdinaryObject(instance)) cursor.report(WRONG_TYPE.object);
      // Nothing has been checked, and that must not pass for valid.
      else if (!hasRules(classesOf(instance)[0])) cursor.report(INVALID);
      else checkObject(instance, cursor, 'stored');
    });
    return errors;
  }

  private run(type: object, input: unknown, options: CheckOptions, findings: Findings) {
    const use: DtoUse = dtoUseOf(type) ?? { type: type as Type };
    if (!dtoUseOf(type) && !hasRules(type))
      throw new TypeError(
        `DtoValidator needs a class with class-validator rules, and ${(type as Type)?.name} has none.`,
      );
    const dto = options.partial === undefined ? use : { ...use, partial: options.partial };
    const plans = this.plansFor(options.groups ?? use.groups);
    return this.conclude(findings, options, () => {
      const sent = input === undefined && !dto.isList ? {} : input;
      const { value, unreadable = [], toSent } = options.text ? this.read(type, dto, plans, sent) : { value: sent };
      const cursor = this.cursorFor(findings, plans, options.prefix, { isText: options.text, toSent });
      for (const { path, problem } of unreadable) cursor.refuse(problem, undefined, path);
      cursor.unmeasured = value;
      return validate(dto, value, cursor);
    });
  }

  private read(type: object, dto: DtoType, plans: Plans, sent: unknown) {
    const readers = this.readers.get(plans) ?? new WeakMap<object, SourceReader>();
    if (!readers.has(type)) {
      const declared = { whole: [{ ...shapeOf(dto), plans }], named: [] };
      this.readers.set(plans, readers.set(type, new SourceReader(declared, this.app.validation.maxDepth)));
    }
    // `process.env` is no plain object.
    const value = !isPlainObject(sent) && isOrdinaryObject(sent) ? { ...sent } : sent;
    const spelling = typeof dto.type === 'function' && !plans.of(dto.type).showsInput ? UNSEEN_FORM : FORM;
    return readers.get(type)!.read(value, spelling) ?? { value, unreadable: undefined, toSent: undefined };
  }

  private plansFor(groups: readonly string[] | undefined): Plans {
    const { validation } = this.app;
    return groups ? validation.plansFor({ ...validation.plans.options, groups }) : validation.plans;
  }

  private cursorFor(findings: Findings, plans: Plans, prefix?: string, { isText, toSent }: Origin = {}): Cursor {
    const prefixed = (path: Path, isStray?: boolean) => [...toPath(prefix), ...(toSent?.(path, isStray) ?? path)];
    return new Cursor(findings, { plans, status: this.app.validation.status }, { isText, toSent: prefixed });
  }

  private conclude(findings: Findings, { locale }: CheckOptions, work: () => unknown) {
    const language = this.languageFor(locale);
    const resultOf = (value: unknown, entries: ErrorEntry[], hints: Phrase[] = []) => ({
      value: entries.length === 0 ? value : undefined,
      errors: language === ENGLISH ? entries : entries.map((entry) => translate(entry, language)),
      hints: hints.map((hint) => language.say(hint)),
    });
    const finish = (value: unknown, drafts: Draft[]) => {
      const hints: Phrase[] = [];
      const addHints = (more: Phrase[]) => void hints.push(...more);
      const refusals = answerStrays(findings.strays.all, { name: 'DtoValidator', mode: this.app.mode, addHints });
      if (refusals.length === 0 && findings.hints) addHints([...findings.hints.values()]);
      return resultOf(value, findings.toEntries(refusals.length > 0 ? refusals : drafts), hints);
    };
    try {
      const value = work();
      const drafts = findings.settle();
      return Array.isArray(drafts) ? finish(value, drafts) : drafts.then((all) => finish(value, all));
    } catch (error) {
      if (isApplicationError(error) && error.code === 'too_deep') return resultOf(undefined, error.errors);
      throw error;
    }
  }

  private languageFor(locale: string | undefined): Language {
    if (locale === undefined) return ENGLISH;
    const own = this.app.languages?.find(locale);
    return own ?? (builtInLanguages ??= new Languages({ locales: ['en', 'de', 'fr', 'es'] })).find(locale) ?? ENGLISH;
  }
}

/** The one that the module provides. */
export function dtoValidatorFor(app: AppSettings): DtoValidator {
  return new DtoValidator({ [APP]: app } as ValidationOptions);
}
