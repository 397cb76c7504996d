import { withShortKeys, type Draft, type ErrorLocation, type Path } from '../../errors/entry.js';
import { messageKeys, type MessageCode, type Phrase } from '../../i18n/phrase.js';
import { isError, type Dictionary } from '../../support/objects.js';
import { isNumeric, isTooLarge, type ValueType } from './scalars.js';
import { showable } from './nestjs-i18n.js';

/** What is wrong with one value, whichever library found it. */
export interface Problem {
  code: MessageCode;
  /** The messages to try, where they are more exact than the code's own. */
  messages?: MessageCode[];
  meta?: Dictionary;
  /** The author's code, in place of `code`. */
  ownCode?: string;
  /** The author's message, in place of the whole detail. */
  ownText?: string;
  /** This very object stands for each failure of its kind, so its wording can be kept. */
  isConstant?: boolean;
}

export interface Place {
  status: number;
  path: Path;
  location?: ErrorLocation;
  /** The name for the label. By default the last one in the path. */
  field?: string;
  /** The name of the DTO class that has the field. */
  model?: string;
  /** For nestjs-i18n, which keeps its translator there. */
  request?: object;
}

export const BLANK: Problem = { code: 'blank', isConstant: true };

export const INVALID: Problem = { code: 'invalid' };

export const WRONG_TYPE: Record<ValueType, Problem> = {
  string: { code: 'not_a_string', isConstant: true },
  number: { code: 'not_a_number', isConstant: true },
  integer: { code: 'not_an_integer', isConstant: true },
  bigint: { code: 'not_an_integer', isConstant: true },
  boolean: { code: 'not_a_boolean', isConstant: true },
  date: { code: 'not_a_date', isConstant: true },
  array: { code: 'not_an_array', isConstant: true },
  object: { code: 'not_an_object', isConstant: true },
};

const FORMAT_MESSAGES = new Map<string, MessageCode>([
  ['email', 'invalid_email'],
  ['uuid', 'invalid_uuid'],
  ['url', 'invalid_url'],
  ['iso8601', 'invalid_iso8601'],
  ['date_string', 'invalid_iso8601'],
]);

/** For a value that could not be converted. */
export function wrongType(type: ValueType, value: unknown): Problem {
  const { code } = WRONG_TYPE[type];
  return isNumeric(type) && isTooLarge(value) ? { code, messages: ['number_too_large', code] } : WRONG_TYPE[type];
}

/** For a rule with a message of its own, whose author may be hiding the values that it compares with. */
export function withoutExpected(problem: Problem): Problem {
  const compares = ['equal_to', 'other_than', 'inclusion'].includes(problem.code);
  return compares ? { code: problem.code, messages: ['invalid'] } : problem;
}

const LANGUAGE_ERRORS = ['TypeError', 'SyntaxError', 'RangeError', 'URIError'];

/** What JavaScript itself throws at a value that code did not expect. A subclass is the app's own error. */
export function isLanguageError(error: unknown): boolean {
  return isError(error) && LANGUAGE_ERRORS.includes(error.name) && error.constructor.name === error.name;
}

export function counted(code: MessageCode, count: unknown): Problem {
  return { code, meta: { count } };
}

export function wrongSize(code: 'too_short' | 'too_long' | 'wrong_length', count: unknown): Problem {
  return { ...counted(code, count), messages: [`${code}_array`] };
}

export function notIncluded(allowed: unknown): Problem {
  return { code: 'inclusion', meta: { allowed } };
}

export function wrongFormat(format: string): Problem {
  const message = FORMAT_MESSAGES.get(format);
  return { code: 'invalid', messages: message && [message, 'invalid'], meta: { format } };
}

/** @param known The phrases that the place's field has had for its constant problems. */
export function problemDraft(problem: Problem, place: Place, known?: Map<Problem, Phrase>): Draft {
  const { status, location } = place;
  const path = withShortKeys(place.path);
  let phrase = problem.isConstant ? known?.get(problem) : undefined;
  if (!phrase) {
    phrase = phraseOf(problem, { ...place, path }, !!known && !!problem.isConstant);
    if (phrase.isConstant) known?.set(problem, phrase);
  }
  // A copy, which an exceptions app may change.
  const meta = problem.meta && { ...problem.meta };
  for (const key in meta) if (Array.isArray(meta[key])) meta[key] = [...(meta[key] as unknown[])];
  return { status, path, location, code: problem.ownCode ?? problem.code, meta, phrase };
}

function phraseOf(problem: Problem, place: Place, isConstant: boolean): Phrase {
  const { code, messages = [code], meta, ownCode } = problem;
  const { path, location, model } = place;
  const field = place.field ?? path.findLast((key): key is string => typeof key === 'string' && !/^\d+$/.test(key));
  const ownText = problem.ownText && showable(problem.ownText, place.request, field);
  return {
    appKeys: ownCode === undefined ? undefined : [`errors.messages.${ownCode}`, `errors.codes.${ownCode}`],
    keys: ownText ? undefined : messageKeys(...messages),
    text: ownText,
    params: meta,
    field,
    model,
    subject: path.length > 0 ? 'item' : location ? 'request' : 'body',
    isConstant,
  };
}
