import * as nest from '@nestjs/common';
import {
  ParseArrayPipe,
  ParseBoolPipe,
  ParseEnumPipe,
  ParseFilePipe,
  ParseFloatPipe,
  ParseIntPipe,
  ParseUUIDPipe,
  type PipeTransform,
} from '@nestjs/common';
import { phraseOf, toEntry } from '../../errors/entry.js';
import type { Failure } from '../../errors/failure.js';
import { sourceOf, type RouteParameter } from '../../nest/parameters.js';
import type { Class } from '../../support/classes.js';
import { isNil, isObject, isThenable, nonEmptyString } from '../../support/objects.js';
import { enumValues } from '../plans/rule-meanings.js';
import {
  BLANK,
  INVALID,
  notIncluded,
  problemDraft,
  WRONG_TYPE,
  wrongFormat,
  type Place,
  type Problem,
} from '../values/problems.js';
import { notePipeFailure } from './pipe-failures.js';

const STOCK_MESSAGE = /^Validation failed \((?:.* (?:is|array) expected|no Date provided|invalid date format)\)$/;

// From Nest 11 on.
const ParseDatePipe = (Reflect.get(nest, 'ParseDatePipe') as Class | undefined) ?? class {};

const PROBLEMS: [Class, (pipe: PipeTransform, message: string) => Problem][] = [
  [ParseIntPipe, () => WRONG_TYPE.integer],
  [ParseFloatPipe, () => WRONG_TYPE.number],
  [ParseBoolPipe, () => WRONG_TYPE.boolean],
  [ParseDatePipe, () => WRONG_TYPE.date],
  [ParseUUIDPipe, () => wrongFormat('uuid')],
  [ParseEnumPipe, (pipe) => notIncluded(enumValues(Reflect.get(pipe, 'enumType') as object))],
  [ParseArrayPipe, (_pipe, message) => (STOCK_MESSAGE.test(message) ? WRONG_TYPE.array : itemProblem(message))],
  [ParseFilePipe, () => INVALID],
];

export function isParsePipe(pipe: PipeTransform): boolean {
  return PROBLEMS.some(([type]) => pipe instanceof type);
}

/** Wraps one of Nest's `Parse*Pipe`s so that its exception can be traced to its parameter. */
export function traced(pipe: PipeTransform, { type, data }: Pick<RouteParameter, 'type' | 'data'>): PipeTransform {
  const source = sourceOf(type);
  const problemOf = PROBLEMS.find(([pipeType]) => pipe instanceof pipeType)?.[1];
  if (!source || !problemOf) return pipe;

  const note = (error: unknown, value: unknown): never => {
    const name = nonEmptyString(data) ?? (source === 'file' ? fieldNameOf(value) : undefined);
    const place = { path: name ? [name] : [], location: source === 'query' || source === 'path' ? source : undefined };
    if (!isObject(error)) throw error;
    const problem = isNil(value) ? BLANK : problemOf(pipe, String(error.message));
    notePipeFailure(error, (failure) => located(failure, problem, place));
    throw error as unknown;
  };
  return {
    transform(value: unknown, metadata) {
      try {
        const result: unknown = pipe.transform(value, metadata);
        return isThenable(result) ? result.then(undefined, (error) => note(error, value)) : result;
      } catch (error) {
        return note(error, value);
      }
    },
  };
}

/** Gives a `Parse*Pipe`'s entries their pointer, location and code. A message of the author's stays. */
function located(failure: Failure, known: Problem, place: Omit<Place, 'status'>): Failure {
  const entries = failure.entries.map((entry) => {
    const { code, meta } = entry;
    const { text, appKeys } = phraseOf(entry)!;
    const ownText = text === undefined || STOCK_MESSAGE.test(text) ? undefined : text;
    const problem = { ...known, ownText, ownCode: appKeys && code, meta: { ...known.meta, ...meta } };
    return toEntry(problemDraft(problem, { ...place, status: failure.status }));
  });
  return { ...failure, entries };
}

function itemProblem(message: string): Problem {
  const type = /item must be a (number|string|boolean)/.exec(message)?.[1] as
    'number' | 'string' | 'boolean' | undefined;
  return type ? WRONG_TYPE[type] : INVALID;
}

function fieldNameOf(upload: unknown): string | undefined {
  const file: unknown = Array.isArray(upload) ? upload[0] : upload;
  return isObject(file) ? nonEmptyString(file.fieldname) : undefined;
}
