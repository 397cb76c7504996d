import type { ArgumentMetadata, PipeTransform, ValidationError } from '@nestjs/common';
import { toEntry, type Draft, type ErrorEntry } from '../../errors/entry.js';
import { statusFailure, type Failure } from '../../errors/failure.js';
import { causesOf, watchFailures } from '../../nest/validating-pipes.js';
import type { Class } from '../../support/classes.js';
import { isObject, isPlainObject } from '../../support/objects.js';
import type { Cursor, EngineOptions } from '../engine/cursor.js';
import { draftsOf } from '../mapper/error-drafts.js';
import { keepsOwnAnswer, type AppPipe } from '../pipes/app-pipes.js';
import { notePipeFailure } from '../pipes/pipe-failures.js';
import { problemDraft, WRONG_TYPE } from '../values/problems.js';
import { noteDroppedKeys } from '../schemas/schema-keys.js';
import type { Issue } from '../schemas/schema-issues.js';
import { issueDrafts, type StandardSchema } from '../schemas/standard-schema.js';
import type { Argument, WrappedPipe } from './argument.js';

// The app's own pipes, as they run among the module's.

export function plainPipe(pipe: PipeTransform, overrides?: Partial<ArgumentMetadata>): WrappedPipe {
  return {
    transform: ({ value, parameter }): unknown => pipe.transform(value, { ...parameter.metadata, ...overrides }),
  };
}

/** A `ValidationPipe` that stays in charge. Its exception stays its own, and gains pointers if it reaches this module. */
export function tracedClassPipe(appPipe: AppPipe, type: Class, options: EngineOptions): WrappedPipe {
  const { isStock, hasOwnFactory, isTerse } = appPipe.forClasses!;
  const keepsOwn = keepsOwnAnswer(appPipe);
  watchFailures(appPipe.pipe);
  return {
    async transform(argument, findings) {
      if (argument.isExempt) return argument.value;
      try {
        const result: unknown = await appPipe.pipe.transform(argument.value, { ...argument.parameter.metadata });
        argument.isMade = result instanceof type;
        if (result !== argument.value) removeUnsetStrays(result, argument);
        return result;
      } catch (error) {
        const errors = isObject(error) && (causesOf(error) as ValidationError[] | undefined);
        if (!errors || (keepsOwn && isStock && hasOwnFactory)) throw error;
        notePipeFailure(error, (failure) => {
          const status = keepsOwn ? failure.status : options.status;
          if (isTerse) return { ...statusFailure(status), headers: failure.headers };
          const cursor = argument.cursor(findings, { ...options, status });
          return { ...failure, status, ...firstOf(classDrafts(errors, argument, cursor, type), cursor) };
        });
        throw error;
      }
    },
  };
}

/** A stray that was sent for a field without a rule has left that field `undefined`, which would erase a stored value. */
function removeUnsetStrays(result: unknown, { given, value }: Argument): void {
  if (!isObject(result) || !isPlainObject(given) || !isObject(value)) return;
  for (const key of Object.keys(result)) {
    const wasRemoved = Object.hasOwn(given, key) && !Object.prototype.propertyIsEnumerable.call(value, key);
    if (wasRemoved && result[key] === undefined) Reflect.deleteProperty(result, key);
  }
}

function classDrafts(errors: ValidationError[], { value }: Argument, cursor: Cursor, type: Class): Iterable<Draft> {
  const isNoObject = value !== undefined && value !== null && (!isObject(value) || Array.isArray(value));
  return isNoObject ? [problemDraft(WRONG_TYPE.object, cursor.place())] : draftsOf(errors, cursor.place(), type);
}

/** nestjs-zod's pipe, or a subclass of Nest's pipe for schemas. It gets the input whole: a strict schema must see it. */
export function tracedSchemaPipe({ pipe }: AppPipe, schema: StandardSchema, options: EngineOptions): WrappedPipe {
  watchFailures(pipe);
  return {
    async transform(argument, findings) {
      const { value: input } = argument;
      const cursor = argument.cursor(findings, options);
      try {
        const output: unknown = await pipe.transform(input, { ...argument.parameter.metadata });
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
          status: refused.length > 0 ? refused[0].status : options.status,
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
export function noteInstance(type: Class, leavesDtos: boolean, sparesNothing: boolean): WrappedPipe {
  return {
    transform(argument) {
      const { value, given } = argument;
      const isInstance = value !== given && isObject(value) && !Array.isArray(value) && !isPlainObject(value);
      argument.isMade = value instanceof type && isInstance;
      const isNothing = leavesDtos && !sparesNothing && (value === undefined || value === null);
      argument.isExempt = isNothing || (isInstance && (leavesDtos || !argument.isMade));
      return value;
    },
  };
}

function firstOf(all: Iterable<Draft>, { findings }: Cursor): Partial<Failure> {
  const entries: ErrorEntry[] = [];
  for (const draft of all) {
    if (entries.length === findings.limits.maxErrors) return { entries, truncated: true };
    entries.push(toEntry(draft));
  }
  return entries.length > 0 ? { entries } : {};
}
