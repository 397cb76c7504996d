import { isHttpException } from '../errors/http-exception.js';
import { isApplicationError } from '../errors/application.error.js';
import { isError, isObject, isPlainObject, presence, type Dictionary } from '../support/objects.js';
import { headline } from '../support/thrown.js';
import { MASK } from './cards.js';
import type { Masking } from './masking.js';

// These are shown elsewhere: as the error itself, or as what the client is told.
const OF_ERROR = ['name', 'message', 'stack', 'cause'];
const OF_HTTP_EXCEPTION = [...OF_ERROR, 'response', 'status', 'options', 'errorCode'];
const OF_APPLICATION_ERROR = [
  ...OF_HTTP_EXCEPTION,
  'code',
  'detail',
  'pointer',
  'meta',
  'headers',
  'errors',
  'truncated',
];

/** Where ORMs and drivers keep a statement, and the values that were bound to it. */
const STATEMENTS = ['query', 'sql'];
const BOUND_VALUES = ['parameters', 'params', 'bindings', 'values', 'args'];

const MAX_DEPTH = 4;
const MAX_MEMBERS = 50;
const MAX_VALUES = 500;

/** An error's own properties as masked JSON of a bounded size. */
export function propertiesOf(error: unknown, masking: Masking): Dictionary | undefined {
  if (!isError(error)) return undefined;
  const shownElsewhere = isApplicationError(error)
    ? OF_APPLICATION_ERROR
    : isHttpException(error)
      ? OF_HTTP_EXCEPTION
      : OF_ERROR;
  const budget = { values: MAX_VALUES };
  const data = Object.fromEntries(
    membersOf(error)
      .filter(([name]) => !shownElsewhere.includes(name))
      .map(([name, value]) => [name, toData(value, budget, 1)]),
  );
  // A parser's error keeps the text that it could not read, which has no names to mask by.
  if (typeof data.body === 'string') data.body = `[${data.body.length} characters]`;
  return presence({ ...(masking.mask(data) as Dictionary), ...maskedStatement(data, masking) });
}

/** Bound values have no names of their own, so they are all masked if their statement names a secret. */
function maskedStatement(data: Dictionary, masking: Masking): Dictionary {
  const masked: Dictionary = {};
  for (const name of STATEMENTS) {
    const statement = data[name];
    if (typeof statement !== 'string' || !masking.namesSecret(statement)) continue;
    masked[name] = masking.maskStatement(statement);
    for (const list of BOUND_VALUES) if (list in data) masked[list] = MASK;
  }
  return masked;
}

/** An instance of a class is only named: a socket or a client leads to the whole process, with its credentials. */
function toData(value: unknown, budget: { values: number }, depth: number): unknown {
  budget.values--;
  if (typeof value === 'bigint' || typeof value === 'symbol') return String(value);
  if (!isObject(value)) return value;
  if (value instanceof Date) return value.toJSON();
  if (isError(value)) return headline(value);
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  if (!Array.isArray(value) && !isPlainObject(value)) return `[${(value as object).constructor.name}]`;
  if (depth > MAX_DEPTH || budget.values < 0) return '[…]';
  const members = membersOf(value).map(([name, member]) => [name, toData(member, budget, depth + 1)] as const);
  return Array.isArray(value) ? members.map(([, item]) => item) : Object.fromEntries(members);
}

/** No getter is run. */
function membersOf(object: object): [name: string, value: unknown][] {
  return Object.keys(object)
    .slice(0, MAX_MEMBERS)
    .map((name): [string, unknown] => [name, Object.getOwnPropertyDescriptor(object, name)?.value])
    .filter(([, value]) => Array.isArray(object) || (value !== undefined && typeof value !== 'function'));
}
