import type { ArgumentMetadata, PipeTransform, ValidationError } from '@nestjs/common';
import { toEntry, type Draft, type ErrorEntry } from '../../errors/entry.js';
import { statusFailure, type Failure } from '../../errors/failure.js';
import { causesOf, watchFailures } from '../../nest/validating-pipes.js';
import type { Class } from '../../support/classes.js';
import { isObject, isPlainObject } from '../../support/objects.js';
import type { Cursor, Standard } from '../cursor.js';
import { draftsOf } from '../mapper/error-drafts.js';
import { keepsOwnAnswer, type AppPipe } from '../pipes/app-pipes.js';
import { notePipeFailure } from '../pipes/pipe-failures.js';
import { problemDraft, WRONG_TYPE } from '../problems.js';
import { noteDroppedKeys } from '../schemas/schema-keys.js';
import { issueDrafts, type Issue, type StandardSchema } from '../schemas/standard-schema.js';
import type { Passage, PipeRun } from './passage.js';

export function plainRun(pipe: PipeTransform, overrides?: Partial<ArgumentMetadata>): PipeRun {
  return { run: ({ value, metadata }): unknown => pipe.transform(value, { ...metadata, ...overrides }) };
}

/** A `ValidationPipe` that stays in charge. Its exception stays its own, and gains pointers if it reaches this module. */
export function classPipeRun(appPipe: AppPipe, type: Class, standard: Standard): PipeRun {
  const { isStock, hasOwnFactory, isTerse } = appPipe.forClasses!;
  const keepsOwn = keepsOwnAnswer(appPipe);
  watchFailures(appPipe.pipe);
  return {
    async run(passage, findings) {
      if (passage.isExempt) return passage.value;
      try {
        const result: unknown = await appPipe.pipe.transform(passage.value, { ...passage.metadata });
        passage.isMade = result instanceof type;
        if (result !== passage.value) removeUnsetStrays(result, passage);
        return result;
      } catch (error) {
        const errors = isObject(error) && (causesOf(error) as ValidationError[] | undefined);
        if (!errors || (keepsOwn && isStock && hasOwnFactory)) throw error;
        notePipeFailure(error, (failure) => {
          const status = keepsOwn ? failure.status : standard.status;
          if (isTerse) return { ...statusFailure(status), headers: failure.headers };
          const cursor = passage.cursor(findings, { ...standard, status });
          return { ...failure, status, ...firstOf(classDrafts(errors, passage, cursor, type), cursor) };
        });
        throw error;
      }
    },
  };
}

/** A stray that was sent for a field without a rule has left that field `undefined`, which would erase a stored value. */
function removeUnsetStrays(result: unknown, { given, value }: Passage): void {
  if (!isObject(result) || !isPlainObject(given) || !isObject(value)) return;
  for (const key of Object.keys(result)) {
    const wasRemoved = Object.hasOwn(given, key) && !Object.prototype.propertyIsEnumerable.call(value, key);
    if (wasRemoved && result[key] === undefined) Reflect.deleteProperty(result, key);
  }
}

function classDrafts(errors: ValidationError[], { value }: Passage, cursor: Cursor, type: Class): Iterable<Draft> {
  const isNoObject = value !== undefined && value !== null && (!isObject(value) || Array.isArray(value));
  return isNoObject ? [problemDraft(WRONG_TYPE.object, cursor.place())] : draftsOf(errors, cursor.place(), type);
}

/** nestjs-zod's pipe, or a subclass of Nest's pipe for schemas. It gets the input whole: a strict schema must see it. */
export function schemaPipeRun({ pipe }: AppPipe, schema: StandardSchema, standard: Standard): PipeRun {
  watchFailures(pipe);
  return {
    async run(passage, findings) {
      const { value: input } = passage;
      const cursor = passage.cursor(findings, standard);
      try {
        const output: unknown = await pipe.transform(input, { ...passage.metadata });
        noteDroppedKeys(schema, input, output, cursor);
        return output;
      } catch (error) {
        const issues = isObject(error) && (causesOf(error) as Issue[] | undefined);
        if (!issues) throw error;
        noteDroppedKeys(schema, input, undefined, cursor);
        const drafts = issueDrafts(issues, schema['~standard'].vendor, input, cursor);
        const refused = findings.strays.takeRefused();
        notePipeFailure(error, (failure) => ({
          ...failure,
          status: refused.length > 0 ? refused[0].status : standard.status,
          ...firstOf(refused.length > 0 ? refused : drafts, cursor),
        }));
        throw error;
      }
    },
  };
}

/**
 * Follows the pipes that run before this module of its own accord. An instance of the DTO from them needs only its
 * rules asked, and any other instance is theirs.
 * @param sparesNothing The app has a validating pipe, so no missing value got through before.
 */
export function noteInstance(type: Class, leavesDtos: boolean, sparesNothing: boolean): PipeRun {
  return {
    run(passage) {
      const { value, given } = passage;
      const isInstance = value !== given && isObject(value) && !Array.isArray(value) && !isPlainObject(value);
      passage.isMade = value instanceof type && isInstance;
      const isNothing = leavesDtos && !sparesNothing && (value === undefined || value === null);
      passage.isExempt = isNothing || (isInstance && (leavesDtos || !passage.isMade));
      return value;
    },
  };
}

function firstOf(all: Iterable<Draft>, { findings }: Cursor): Partial<Failure> {
  const entries: ErrorEntry[] = [];
  for (const draft of all) {
    if (entries.length === findings.settings.maxErrors) return { entries, truncated: true };
    entries.push(toEntry(draft));
  }
  return entries.length > 0 ? { entries } : {};
}
