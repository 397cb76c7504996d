import type { Path } from '../../errors/entry.js';
import { isNil, isObject, nonEmptyString, type Dictionary } from '../../support/objects.js';
import {
  BLANK,
  counted,
  notIncluded,
  withoutExpected,
  WRONG_TYPE,
  wrongFormat,
  wrongSize,
  type Problem,
} from '../values/problems.js';

// Standard Schema gives only a message and a path. Zod and Valibot also say which rule failed.

export interface Issue extends Dictionary {
  message: string;
  path?: readonly unknown[];
}

interface Vendor {
  /** Tells the vendor's own messages, which may quote the value, from the author's. */
  stockMessage: RegExp;
  problem(issue: Issue, value: unknown): Problem | undefined;
}

const TYPES: Record<string, Problem | undefined> = {
  ...WRONG_TYPE,
  int: WRONG_TYPE.integer,
  safe_integer: WRONG_TYPE.integer,
  tuple: WRONG_TYPE.array,
  record: WRONG_TYPE.object,
  strict_object: WRONG_TYPE.object,
  loose_object: WRONG_TYPE.object,
};

const FORMATS: Record<string, string | undefined> = {
  regex: 'pattern',
  guid: 'uuid',
  rfc_email: 'email',
  date: 'iso8601',
  datetime: 'iso8601',
  iso_date: 'iso8601',
  iso_date_time: 'iso8601',
  iso_timestamp: 'iso8601',
};

const ZOD_4_MESSAGE = /^(?:Invalid (?:input|option|string|number|key|value|discriminator)\b|Too (?:small|big)\b)/;
const ZOD_3_MESSAGE =
  /^(?:Required$|Expected \w+, received |(?:String|Array|Number|Date) must (?:contain|be) |Invalid(?: (?:enum|literal) value\b| (?:email|url|uuid|date|datetime)$|$))/;

const VENDORS: Record<string, Vendor | undefined> = {
  zod: {
    stockMessage: new RegExp(`${ZOD_4_MESSAGE.source}|${ZOD_3_MESSAGE.source}`),
    problem: zodProblem,
  },
  valibot: { stockMessage: /^Invalid [\w -]+: (?:Expected|Received) /, problem: valibotProblem },
};

// The names that Zod's own messages have for the formats: "Invalid email address".
const ZOD_FORMAT_MESSAGE =
  /^Invalid (?:email address|URL|emoji|[UG]UID\w*|nanoid|cuid2?|ULID|XID|KSUID|ISO \w+|IPv\d \w+|MAC address|base64\S* string|JSON string|E\.164 number|JWT|hostname|hex)$/;

export function issueProblem(issue: Issue, vendorName: string, value: unknown, isRoot: boolean): Problem {
  const vendor = VENDORS[vendorName];
  const known = vendor?.problem(issue, value);
  const isStock = vendor && (vendor.stockMessage.test(issue.message) || ZOD_FORMAT_MESSAGE.test(issue.message));
  const ownText = isStock ? undefined : issue.message;
  const ownCode = isObject(issue.params) ? nonEmptyString(issue.params.code) : undefined;
  const isBlank = isNil(value) && !isRoot && (known || isStock || !vendor);
  const problem = isBlank ? BLANK : (known ?? { code: 'invalid' });
  return { ...(ownText && issue.type !== 'enum' ? withoutExpected(problem) : problem), ownText, ownCode };
}

export function isFinalProblem({ code }: Problem): boolean {
  return code === 'blank' || code.startsWith('not_a');
}

/** The keys that a strict object has refused. */
export function unknownKeysOf(issue: Issue, vendor: string, path: Path): { parent: Path; keys: string[] } | undefined {
  if (vendor === 'zod' && issue.code === 'unrecognized_keys') return { parent: path, keys: issue.keys as string[] };
  if (vendor === 'valibot' && issue.type === 'strict_object' && issue.expected === 'never')
    return { parent: path.slice(0, -1), keys: [String(path.at(-1))] };
  return undefined;
}

function zodProblem(issue: Issue, value: unknown): Problem | undefined {
  // Zod 3, which nestjs-zod also runs on, has `type`, `validation` and `options`.
  const { code, origin = issue.type, inclusive, exact, values = issue.options } = issue;
  if (code === 'invalid_type') return TYPES[String(issue.expected)];
  if (code === 'invalid_format') return formatProblem(String(issue.format));
  if (code === 'invalid_string') return formatProblem(nonEmptyString(issue.validation) ?? 'pattern');
  if (code === 'not_multiple_of') return wrongFormat('divisible_by');
  if ((code === 'invalid_value' || code === 'invalid_enum_value') && Array.isArray(values))
    return values.length === 1 ? counted('equal_to', values[0]) : notIncluded(values);
  if (code !== 'too_small' && code !== 'too_big') return undefined;

  const isMinimum = code === 'too_small';
  const limit = isMinimum ? issue.minimum : issue.maximum;
  if (origin === 'string' || origin === 'array')
    return lengthProblem(exact ? 'wrong_length' : isMinimum ? 'too_short' : 'too_long', limit, value);
  if (origin === 'date') return wrongFormat(isMinimum ? 'min_date' : 'max_date');
  if (!['number', 'int', 'bigint'].includes(origin as string)) return undefined;
  return counted(`${isMinimum ? 'greater' : 'less'}_than${inclusive ? '_or_equal_to' : ''}`, limit);
}

const VALIBOT_RULES: Record<string, ((requirement: unknown, value: unknown) => Problem) | undefined> = {
  non_empty: () => BLANK,
  empty: () => ({ code: 'present' }),
  min_length: (limit, value) => lengthProblem('too_short', limit, value),
  max_length: (limit, value) => lengthProblem('too_long', limit, value),
  length: (limit, value) => lengthProblem('wrong_length', limit, value),
  min_value: (limit) => (limit instanceof Date ? wrongFormat('min_date') : counted('greater_than_or_equal_to', limit)),
  max_value: (limit) => (limit instanceof Date ? wrongFormat('max_date') : counted('less_than_or_equal_to', limit)),
  gt_value: (limit) => counted('greater_than', limit),
  lt_value: (limit) => counted('less_than', limit),
  value: (wanted) => counted('equal_to', wanted),
  not_value: (unwanted) => counted('other_than', unwanted),
  values: notIncluded,
  not_values: () => ({ code: 'exclusion' }),
  multiple_of: () => wrongFormat('divisible_by'),
};

function valibotProblem(issue: Issue, value: unknown): Problem | undefined {
  const type = String(issue.type);
  if (type === 'picklist' || type === 'enum') return notIncluded(literalsIn(String(issue.expected)));
  if (type === 'literal') return counted('equal_to', literalsIn(String(issue.expected))[0]);
  const known = TYPES[type] ?? VALIBOT_RULES[type]?.(issue.requirement, value);
  return known ?? (issue.kind === 'validation' && !/check|_item|_entries/.test(type) ? formatProblem(type) : undefined);
}

/** Valibot lists the choices only as text: `("a" | "b" | 3)`. */
function literalsIn(expected: string): unknown[] {
  return expected
    .replace(/^\((.*)\)$/s, '$1')
    .split(' | ')
    .map((literal) => {
      if (literal.startsWith('"')) return literal.slice(1, -1);
      return literal === 'true' || literal === 'false' ? literal === 'true' : Number(literal);
    });
}

function lengthProblem(code: 'too_short' | 'too_long' | 'wrong_length', limit: unknown, value: unknown): Problem {
  return Array.isArray(value) ? wrongSize(code, limit) : counted(code, limit);
}

function formatProblem(name: string): Problem {
  return wrongFormat(FORMATS[name] ?? name);
}
