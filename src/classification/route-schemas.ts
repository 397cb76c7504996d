import { toEntry, type ErrorLocation } from '../errors/entry.js';
import type { Failure } from '../errors/failure.js';
import { codePhrase } from '../i18n/phrase.js';
import { isRecord, nonEmptyString, type Dictionary } from '../support/objects.js';
import { isErrorStatus } from '../support/statuses.js';
import { cut } from '../support/text.js';
import {
  BLANK,
  counted,
  INVALID,
  notIncluded,
  problemDraft,
  WRONG_TYPE,
  wrongFormat,
  wrongSize,
  type Problem,
} from '../validation/values/problems.js';
import type { ValueType } from '../validation/values/scalars.js';

/** One of Ajv's errors. */
interface Issue {
  instancePath: string;
  keyword: string;
  params: Dictionary;
  message?: string;
}

const MAX_ENTRIES = 100;

const LOCATIONS = new Map<unknown, ErrorLocation>([
  ['querystring', 'query'],
  ['params', 'path'],
  ['headers', 'header'],
]);

const FORMATS = new Map([
  ['date', 'iso8601'],
  ['date-time', 'iso8601'],
  ['uri', 'url'],
]);

const PROBLEMS = new Map<string, (params: Dictionary) => Problem | undefined>(
  Object.entries({
    required: () => BLANK,
    dependencies: () => BLANK,
    type: ({ type }) => WRONG_TYPE[String(type).split(',')[0] as ValueType],
    enum: ({ allowedValues }) => notIncluded(allowedValues),
    const: ({ allowedValue }) => counted('equal_to', allowedValue),
    minLength: ({ limit }) => counted('too_short', limit),
    maxLength: ({ limit }) => counted('too_long', limit),
    minItems: ({ limit }) => wrongSize('too_short', limit),
    maxItems: ({ limit }) => wrongSize('too_long', limit),
    minimum: ({ limit }) => counted('greater_than_or_equal_to', limit),
    maximum: ({ limit }) => counted('less_than_or_equal_to', limit),
    exclusiveMinimum: ({ limit }) => counted('greater_than', limit),
    exclusiveMaximum: ({ limit }) => counted('less_than', limit),
    multipleOf: () => wrongFormat('divisible_by'),
    pattern: () => wrongFormat('pattern'),
    format: ({ format }) => wrongFormat(FORMATS.get(String(format)) ?? String(format)),
  } satisfies Record<string, (params: Dictionary) => Problem | undefined>),
);

/** The failure of a Fastify route's schema. It keeps its status, as the failure of a `Parse*Pipe` does. */
export function describeRouteSchemaError(error: Error & Dictionary): Failure | undefined {
  const { validation, validationContext: part, statusCode: status, message } = error;
  if (typeof part !== 'string' || !isErrorStatus(status) || status >= 500) return undefined;
  if (!Array.isArray(validation) || validation.length === 0 || !validation.every(isIssue)) return undefined;

  // Any other message is from the app's `schemaErrorFormatter`, and speaks for all issues.
  const isStock = message === validation.map((issue) => `${part}${issue.instancePath} ${issue.message}`).join(', ');
  const issues = validation.slice(0, isStock ? MAX_ENTRIES : 1);
  const entries = issues.map(({ instancePath, keyword, params, message: issueText }) => {
    const key = nonEmptyString(params.missingProperty ?? params.additionalProperty);
    const path = [...instancePath.split('/').slice(1).map(unescapeKey), ...(key ? [key] : [])];
    // `errorMessage` is the keyword of ajv-errors, for an author's own text.
    const ownText = isStock ? (keyword === 'errorMessage' ? issueText : undefined) : message;
    const problem = { ...(PROBLEMS.get(keyword)?.(params) ?? INVALID), ownText };
    const draft = problemDraft(problem, { status, path, location: LOCATIONS.get(part) });
    if (keyword !== 'additionalProperties' || ownText) return toEntry(draft);
    const code = 'unpermitted_parameter';
    return toEntry({ ...draft, code, phrase: codePhrase(code, { name: cut(key ?? '', 100) }) });
  });
  return { status, entries, truncated: isStock && validation.length > MAX_ENTRIES };
}

function isIssue(issue: unknown): issue is Issue {
  return isRecord(issue) && typeof issue.instancePath === 'string' && isRecord(issue.params);
}

/** RFC 6901 */
function unescapeKey(key: string): string {
  return key.replaceAll('~1', '/').replaceAll('~0', '~');
}
