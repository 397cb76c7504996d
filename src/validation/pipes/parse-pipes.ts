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
import { toEntry, type Draft } from '../../errors/entry.js';
import type { Failure } from '../../errors/failure.js';
import { sourceOf, type RouteParameter } from '../../nest/parameters.js';
import { itemTypeOf, itemWatcher, watchFiles, type ItemFailure } from '../../nest/parse-pipe-causes.js';
import type { Class } from '../../support/classes.js';
import { isNil, isObject, isRecord, isThenable, nonEmptyString, type Dictionary } from '../../support/objects.js';
import { draftsOf } from '../mapper/error-drafts.js';
import { hasRules } from '../plans/class-validator.js';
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
import { located, notePipeFailure } from './pipe-failures.js';
import { locateUpload } from './upload-failures.js';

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
export function traced(
  pipe: PipeTransform,
  { type, data }: Pick<RouteParameter, 'type' | 'data'>,
  maxErrors = 100,
): PipeTransform {
  const source = sourceOf(type);
  const problemOf = PROBLEMS.find(([pipeType]) => pipe instanceof pipeType)?.[1];
  if (!source || !problemOf) return pipe;
  const name = nonEmptyString(data);
  const location = source === 'query' || source === 'path' ? source : undefined;
  const place: Omit<Place, 'status'> = { path: name ? [name] : [], location };
  const itemType = itemTypeOf(pipe);
  const watchItems = hasRules(itemType) ? itemWatcher(pipe) : undefined;
  if (pipe instanceof ParseFilePipe) watchFiles(pipe);

  const revise = (failure: Failure, error: Dictionary, value: unknown, items: ItemFailure[]): Failure => {
    if (pipe instanceof ParseFilePipe) return locateUpload(failure, value, name);
    if (items.length === 0)
      return located(failure, isNil(value) ? BLANK : problemOf(pipe, String(error.message)), place, STOCK_MESSAGE);
    // Unless `stopAtFirstError` is false, the pipe throws the exception of one item.
    const thrown = items.filter(({ exception }) => exception === error);
    const drafts = (thrown.length > 0 ? thrown : items.toSorted((a, b) => a.index - b.index)).flatMap((item) =>
      itemDrafts(item, { ...place, status: failure.status }, itemType as Class),
    );
    const entries = drafts.slice(0, maxErrors).map((draft) => toEntry(draft));
    return entries.length > 0 ? { ...failure, entries, truncated: drafts.length > maxErrors } : failure;
  };
  return {
    transform(value: unknown, metadata) {
      const items: ItemFailure[] = [];
      const note = (error: unknown): never => {
        if (isObject(error)) notePipeFailure(error, (failure) => revise(failure, error, value, items));
        throw error;
      };
      try {
        const running = watchItems?.((item) => items.length <= maxErrors && items.push(item)) ?? pipe;
        const result: unknown = running.transform(value, metadata);
        return isThenable(result) ? result.then(undefined, note) : result;
      } catch (error) {
        return note(error);
      }
    },
  };
}

function itemDrafts({ index, item, errors }: ItemFailure, parent: Place, type: Class): Draft[] {
  const place = { ...parent, path: [...parent.path, index] };
  return isNil(item) || isRecord(item) ? [...draftsOf(errors, place, type)] : [problemDraft(WRONG_TYPE.object, place)];
}

function itemProblem(message: string): Problem {
  const type = /item must be a (number|string|boolean)/.exec(message)?.[1] as
    'number' | 'string' | 'boolean' | undefined;
  return type ? WRONG_TYPE[type] : INVALID;
}
