import { isNil, isObject } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import { hasType } from '../input/text-values.js';
import { hasRules } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import { BLANK, WRONG_TYPE, type Problem, type ValueType } from '../problems.js';
import { argumentsOf, type Subject } from './ask.js';
import { withOwnWords } from './blame.js';
import { isOrdinaryObject } from './convert.js';

// The type errors that no rule finds.

export function nestedMismatch(subject: Subject, value: unknown, holds: Field['holds']): Problem | undefined {
  if (value === undefined || canHold(holds, value)) return undefined;
  const problem = value === null ? BLANK : WRONG_TYPE[holds === 'list' || holds === 'grid' ? 'array' : 'object'];
  return withOwnWords(problem, subject.field.nested!, (rule) => argumentsOf(rule, subject));
}

/** A file or a Buffer has no rules, so the nested DTO's would all be skipped. */
function canHold(holds: Field['holds'], value: unknown): boolean {
  if (Array.isArray(value)) return holds === 'list' || holds === 'grid' || holds === 'either';
  if (!isObject(value)) return false;
  return (
    isOrdinaryObject(value) ||
    (value as object) instanceof Set ||
    (value as object) instanceof Map ||
    hasRules((value as object).constructor)
  );
}

/** Text that could not be converted is refused even where no rule asks for the type. */
export function textMismatch(
  { field, provenance }: Subject,
  value: unknown,
  type: ValueType | undefined,
  cursor: Cursor,
): Problem | undefined {
  if (!(cursor.isText || field.convertsJson) || !type || isNil(value) || hasType(value, type) || value instanceof Set)
    return undefined;
  // What a @Transform returns is its author's business, short of text that is still unconverted.
  return provenance !== 'built' && typeof value !== 'string' ? undefined : WRONG_TYPE[type];
}
