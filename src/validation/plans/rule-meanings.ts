import { minLength, type ValidatorConstraintInterface } from 'class-validator';
import { isObject, orUndefined } from '../../support/objects.js';
import { snakeCase } from '../../support/text.js';
import {
  BLANK,
  counted,
  notIncluded,
  WRONG_TYPE,
  wrongFormat,
  wrongSize,
  wrongType,
  type Problem,
} from '../values/problems.js';
import type { ValueType } from '../values/scalars.js';

/** What the failure of one of class-validator's own rules means. */
export interface Meaning {
  role: 'presence' | 'type' | 'value' | 'format';
  /** The type of the values that can pass it. */
  type?: ValueType;
  problem(constraints: unknown[], value: unknown): Problem;
}

const presence = (type?: ValueType): Meaning => ({ role: 'presence', type, problem: () => BLANK });
const ofType = (type: ValueType): Meaning => ({ role: 'type', type, problem: () => WRONG_TYPE[type] });
const ofValue = (type: ValueType | undefined, problem: Meaning['problem']): Meaning => ({
  role: 'value',
  type,
  problem,
});
const format = (name: string, type?: ValueType): Meaning => ({
  role: 'format',
  type,
  problem: () => wrongFormat(name),
});

const MEANINGS: Record<string, Meaning> = {
  isDefined: presence(),
  isNotEmpty: presence(),
  arrayNotEmpty: presence('array'),

  isString: ofType('string'),
  isBoolean: ofType('boolean'),
  isArray: ofType('array'),
  isObject: ofType('object'),
  isDate: ofType('date'),
  isNumber: { ...ofType('number'), problem: numberProblem },
  isInt: { ...ofType('integer'), problem: (_, value) => wrongType('integer', typeof value === 'number' && value) },

  isIn: ofValue(undefined, ([values]) => notIncluded(values)),
  isEnum: ofValue(undefined, ([entity]) => notIncluded(enumValues(entity as object))),
  isNotIn: ofValue(undefined, () => ({ code: 'exclusion' })),
  equals: ofValue(undefined, ([value]) => counted('equal_to', value)),
  notEquals: ofValue(undefined, ([value]) => counted('other_than', value)),
  isEmpty: ofValue(undefined, () => ({ code: 'present' })),

  minLength: ofValue('string', ([min]) => counted('too_short', min)),
  maxLength: ofValue('string', ([max]) => counted('too_long', max)),
  isLength: ofValue('string', ([min, max], value) => {
    if (min === max) return counted('wrong_length', min);
    return minLength(value, min as number) ? counted('too_long', max) : counted('too_short', min);
  }),
  arrayMinSize: ofValue('array', ([min]) => wrongSize('too_short', min)),
  arrayMaxSize: ofValue('array', ([max]) => wrongSize('too_long', max)),

  min: ofValue('number', ([min]) => counted('greater_than_or_equal_to', min)),
  max: ofValue('number', ([max]) => counted('less_than_or_equal_to', max)),
  isPositive: ofValue('number', () => counted('greater_than', 0)),
  isNegative: ofValue('number', () => counted('less_than', 0)),

  // The formats that are not formats of a string, and one whose name says nothing.
  matches: format('pattern', 'string'),
  arrayUnique: format('array_unique', 'array'),
  arrayContains: format('array_contains', 'array'),
  arrayNotContains: format('array_not_contains', 'array'),
  isDivisibleBy: format('divisible_by', 'number'),
  minDate: format('min_date', 'date'),
  maxDate: format('max_date', 'date'),
  isNotEmptyObject: format('not_empty_object', 'object'),
  isInstance: format('instance'),
  isLatitude: format('latitude'),
  isLongitude: format('longitude'),
};

function numberProblem([options]: unknown[], value: unknown): Problem {
  const count = isObject(options) && Number.isFinite(value) ? options.maxDecimalPlaces : undefined;
  if (count === undefined) return WRONG_TYPE.number;
  return { ...counted('not_a_number', count), messages: ['too_many_decimals', 'not_a_number'] };
}

export function meaningOf(ruleName: string): Meaning {
  return Object.hasOwn(MEANINGS, ruleName)
    ? MEANINGS[ruleName]
    : format(snakeCase(ruleName).replace(/^is_/, ''), 'string');
}

/** `undefined` where the value decides, or a list that the app may fill later. */
export function constantProblem(ruleName: string, constraints: unknown[]): Problem | undefined {
  const problem = ['isLength', 'isNumber', 'isInt'].includes(ruleName)
    ? undefined
    : orUndefined(() => meaningOf(ruleName).problem(constraints, undefined));
  return problem && !Object.values(problem.meta ?? {}).some(isObject)
    ? problem.isConstant
      ? problem
      : { ...problem, isConstant: true }
    : undefined;
}

/** Under `strict`, these take the place of two of class-validator's rules. */
export const STRICT_VALIDATORS: Record<string, ValidatorConstraintInterface | undefined> = {
  isInt: { validate: (value) => Number.isSafeInteger(value) },
  isEnum: { validate: (value, args) => enumValues(args!.constraints[0] as object).includes(value) },
};

/** Without the reverse mapping that TypeScript adds to a numeric enum. */
export function enumValues(entity: object): unknown[] {
  const members = entity as Record<string, unknown>;
  const isReverse = (key: string) => typeof members[key] === 'string' && members[members[key]] === Number(key);
  return Object.keys(members).flatMap((key) => (isReverse(key) ? [] : [members[key]]));
}
