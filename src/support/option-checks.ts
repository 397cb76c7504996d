import { statSync } from 'node:fs';
import { inspect } from 'node:util';
import { didYouMean } from './near-names.js';
import { isObject, isRecord } from './objects.js';
import { toErrorStatus } from './statuses.js';

/** Throws where the value of the named option is wrong. */
export type Check = (value: unknown, name: string) => void;

export function refuse(name: string, problem: string): never {
  throw new TypeError(`nestjs-rescue: option "${name}" ${problem}`);
}

export function expecting(wanted: string, test: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!test(value)) refuse(name, `must be ${wanted}, not ${inspect(value, { depth: 0 })}.`);
  };
}

export const aBoolean = expecting('true or false', (value) => typeof value === 'boolean');
export const aString = expecting('a string', (value) => typeof value === 'string' && value !== '');
export const aFunction = expecting('a function', (value) => typeof value === 'function');
export const anObject = expecting('an object', isRecord);
export const aPositiveInteger = expecting(
  'a positive integer',
  (value) => Number.isSafeInteger(value) && Number(value) > 0,
);

export const aHeaderName = expecting(
  'a header name',
  (value) => typeof value === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(value),
);
export const aFolder = expecting(
  'the path of a folder',
  (value) => typeof value === 'string' && !!statSync(value, { throwIfNoEntry: false })?.isDirectory(),
);
export const aDate = expecting(
  'a date',
  (value) => (isObject(value) || typeof value === 'string') && !Number.isNaN(new Date(value as string).getTime()),
);

export const aStatus: Check = (value, name) => {
  try {
    toErrorStatus(value);
  } catch (error) {
    refuse(name, `is wrong: ${(error as Error).message}`);
  }
};

export function callableAs(method: string): Check {
  return expecting(
    `a function, or a class with a method ${method}()`,
    (value) => typeof value === 'function' || (isObject(value) && typeof value[method] === 'function'),
  );
}

export function oneOf(choices: readonly string[]): Check {
  return (value, name) => {
    if (choices.includes(value as string)) return;
    refuse(name, `must be one of ${choices.join(', ')}, not ${inspect(value)}.${didYouMean(String(value), choices)}`);
  };
}

export function listOf(check: Check): Check {
  return (value, name) => {
    expecting('an array', Array.isArray)(value, name);
    (value as unknown[]).forEach((item, index) => check(item, `${name}[${index}]`));
  };
}

export function booleanOr(check: Check): Check {
  return (value, name) => (typeof value === 'boolean' ? undefined : check(value, name));
}

export function shape(members: Record<string, Check>, required: readonly string[] = []): Check {
  return (value, name) => {
    anObject(value, name || 'options');
    const nameOf = (member: string) => (name ? `${name}.${member}` : member);
    const given = Object.entries(value as object);
    for (const [member, memberValue] of given) {
      if (!Object.hasOwn(members, member))
        refuse(nameOf(member), `is unknown.${didYouMean(member, Object.keys(members))}`);
      if (memberValue !== undefined) members[member](memberValue, nameOf(member));
    }
    for (const member of required) {
      if (!given.some(([key, memberValue]) => key === member && memberValue !== undefined))
        refuse(nameOf(member), 'is missing.');
    }
  };
}

export const DESCRIPTION_MEMBERS = {
  status: aStatus,
  code: aString,
  detail: aString,
  pointer: aString,
  meta: anObject,
  headers: anObject,
  errors: expecting('an array', Array.isArray),
  truncated: aBoolean,
  expose: aBoolean,
};
