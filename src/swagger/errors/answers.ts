import { isApplicationError, ValidationFailedError } from '../../errors/application.error.js';
import { DATABASE_CODES, type DatabaseCode } from '../../errors/database-codes.js';
import type { ErrorDescription } from '../../errors/description.js';
import { failureFor, failureFrom, failureOf, statusFailure, type Failure } from '../../errors/failure.js';
import { codePhrase } from '../../i18n/phrase.js';
import { findRescuer, ownRescuers, type ErrorMatcher } from '../../rescue/rescuers.js';
import { lineage, type Class } from '../../support/classes.js';
import { didYouMean } from '../../support/near-names.js';
import { isPlainObject, orUndefined } from '../../support/objects.js';
import { statusCode, toErrorStatus, type Status } from '../../support/statuses.js';
import { ErrorsMapper } from '../../validation/mapper/errors-mapper.js';
import { classifierFor } from '../../ways/features.js';
import type { Settings } from '../../ways/settings.js';

/** An error class, an instance to take as the example, a description, a status, or a code of `databaseErrors()`. */
export type DocumentedError = Class | Error | ErrorDescription | Status | DatabaseCode;

/** One way in which a route can fail. */
export interface Answer {
  status: number;
  /** Absent where they cannot all be known. */
  codes?: string[];
  example?: { name: string; failure: Failure };
  /** Too rare to list its status. It counts where another answer lists it. */
  isIncidental?: boolean;
}

export function answerFrom(failure: Failure, name = failure.entries[0].code): Answer {
  return { status: failure.status, codes: failure.entries.map(({ code }) => code), example: { name, failure } };
}

/** What the app answers for an error. `undefined` where a `@Rescue` handler makes the answer, which only it knows. */
export function answerFor(documented: DocumentedError, settings: Settings, controller?: Class): Answer | undefined {
  if (typeof documented === 'number') return opened(answerFrom(statusFailure(toErrorStatus(documented))));
  if (typeof documented === 'string') return answerFrom(failureNamed(documented));
  if (isDescription(documented)) {
    const failure = failureFrom(documented);
    return answerFrom(failure.status === 500 ? statusFailure(500) : failure);
  }

  const error = typeof documented === 'function' ? instantiate(documented) : documented;
  const rescuer = findRescuer(controller, error)?.rescuer;
  if (rescuer?.handler) return undefined;
  const classify = (thrown: unknown) => classifierFor(settings).classify(thrown, undefined, rescuer?.response);
  const failure = orUndefined(() => classify(error));
  const { name } = error.constructor;
  if (!failure) throw new TypeError(`@ApiErrors: ${name} has no status without its arguments. Pass an instance.`);

  const answer = answerFrom(failure, name);
  if (typeof documented !== 'function') return answer;
  const isMapped = !rescuer && settings.classification.mappers.some((mapper) => orUndefined(() => mapper(error)));
  const takesCode = isApplicationError(error) && probesOf(documented).some((probe) => hasProbe(() => classify(probe)));
  return isMapped || takesCode ? opened(answer) : answer;
}

/** The descriptions of a controller's `@Rescue`s, less those that another one hides. */
export function rescueAnswers(controller: Class): Answer[] {
  const rescuers = lineage(controller).flatMap(ownRescuers);
  return rescuers.flatMap(({ matchers, response }, index) => {
    const earlier = rescuers.slice(0, index).flatMap((other) => other.matchers);
    const matcher = matchers.find((own) => !earlier.some((wider) => covers(wider, own)));
    if (response === undefined || matcher === undefined) return [];
    return answerFrom(failureFor(undefined, response), typeof matcher === 'string' ? matcher : matcher.name);
  });
}

/** Whatever was thrown, a 500 has one code. */
export function opened(answer: Answer): Answer {
  return answer.status === 500 ? answer : { ...answer, codes: undefined };
}

function isDescription(documented: object): documented is ErrorDescription {
  return isPlainObject(documented);
}

function covers(wider: ErrorMatcher, matcher: ErrorMatcher): boolean {
  return wider === matcher || lineage(matcher).some((type) => type === wider || type.name === wider);
}

/** A database's code, or the name of a status, which is also its default code. */
function failureNamed(name: string): Failure {
  if (!Object.hasOwn(DATABASE_CODES, name)) {
    const suggestion = didYouMean(name, Object.keys(DATABASE_CODES));
    if (suggestion && !orUndefined(() => toErrorStatus(name)))
      throw new TypeError(`@ApiErrors: "${name}" is neither a status nor a database's code.${suggestion}`);
    return statusFailure(toErrorStatus(name));
  }
  const code = name as DatabaseCode;
  const { status } = DATABASE_CODES[code];
  if (code === statusCode(status)) return statusFailure(status);
  if (code === 'too_long') return failureOf({ status, path: [], code, phrase: codePhrase(code) });
  const pointer = code === 'restricted' || code === 'stale' ? undefined : 'field';
  return { status, entries: [ErrorsMapper.single({ status, code, pointer })] };
}

function construct(type: Class, ...args: unknown[]): object | undefined {
  return orUndefined(() => Reflect.construct(type, args) as object);
}

function instantiate(type: Class): object {
  const takesEntries = lineage(type).includes(ValidationFailedError);
  // Where it needs arguments, its class alone may still find it a status.
  return (
    construct(type) ??
    (takesEntries ? construct(type, []) : undefined) ??
    (Object.create(type.prototype as object) as object)
  );
}

const PROBE = 'nestjs_rescue_probe';

/** Instances that were offered a code in each of the usual ways, to see whether the class takes it from its caller. */
function probesOf(type: Class): unknown[] {
  const offers = [[{ code: PROBE }], [[{ code: PROBE }]], [PROBE, PROBE, PROBE]];
  return offers.map((args) => construct(type, ...args));
}

function hasProbe(classify: () => Failure): boolean {
  return !!orUndefined(classify)?.entries.some(({ code }) => code === PROBE);
}
