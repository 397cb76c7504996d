import { withShortKeys, type Draft, type ErrorLocation, type Path } from '../errors/entry.js';
import { messageKeys, type MessageCode } from '../i18n/phrase.js';
import type { Dictionary } from '../support/objects.js';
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

export type ValueType = 'string' | 'number' | 'integer' | 'bigint' | 'boolean' | 'date' | 'array' | 'object';

export const BLANK: Problem = { code: 'blank' };

export const INVALID: Problem = { code: 'invalid' };

export const WRONG_TYPE: Record<ValueType, Problem> = {
  string: { code: 'not_a_string' },
  number: { code: 'not_a_number' },
  integer: { code: 'not_an_integer' },
  bigint: { code: 'not_an_integer' },
  boolean: { code: 'not_a_boolean' },
  date: { code: 'not_a_date' },
  array: { code: 'not_an_array' },
  object: { code: 'not_an_object' },
};

const FORMAT_MESSAGES = new Map<string, MessageCode>([
  ['email', 'invalid_email'],
  ['uuid', 'invalid_uuid'],
  ['url', 'invalid_url'],
  ['iso8601', 'invalid_iso8601'],
  ['date_string', 'invalid_iso8601'],
]);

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

export function problemDraft(problem: Problem, place: Place): Draft {
  const { code, messages = [code], meta, ownCode } = problem;
  const { status, location } = place;
  const path = withShortKeys(place.path);
  const field = place.field ?? path.findLast((key): key is string => typeof key === 'string' && !/^\d+$/.test(key));
  const ownText = problem.ownText && showable(problem.ownText, place.request, field);
  return {
    status,
    path,
    location,
    code: ownCode ?? code,
    meta,
    phrase: {
      appKeys: ownCode === undefined ? undefined : [`errors.messages.${ownCode}`, `errors.codes.${ownCode}`],
      keys: ownText ? undefined : messageKeys(...messages),
      text: ownText,
      params: meta,
      field,
      model: place.model,
      subject: path.length > 0 ? 'item' : location ? 'request' : 'body',
    },
  };
}
