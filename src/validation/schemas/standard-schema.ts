import type { Draft, Path } from '../../errors/entry.js';
import { isObject, isPlainObject, valueAt, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../engine/cursor.js';
import { INVALID, problemDraft } from '../values/problems.js';
import { issueProblem, isFinalProblem, unknownKeysOf, type Issue } from './schema-issues.js';
import { noteDroppedKeys } from './schema-keys.js';

interface Result {
  value?: unknown;
  issues?: readonly Issue[];
}

/** See standardschema.dev. */
export interface StandardSchema {
  '~standard': { vendor: string; validate(value: unknown, options?: unknown): Result | PromiseLike<Result> };
}

export function isStandardSchema(schema: unknown): schema is StandardSchema {
  return typeof (schema as Partial<StandardSchema> | undefined)?.['~standard']?.validate === 'function';
}

/** A class made by nestjs-zod's `createZodDto`. */
export function schemaOfClass(type: unknown): StandardSchema | undefined {
  const { isZodDto, schema } = (type ?? {}) as Dictionary;
  return isZodDto && isStandardSchema(schema) ? schema : undefined;
}

export interface SchemaUse {
  schema: StandardSchema;
  /** The `validateOptions` of the app's pipe. */
  options?: unknown;
  /** No body is an empty object, unless the schema lets it be absent. */
  takesNothingAsEmpty?: boolean;
  /** As the pipe does whose place the module takes. */
  dropsPrototypeKeys?: boolean;
}

export function validateSchema(
  use: SchemaUse,
  given: unknown,
  cursor: Cursor,
  deliver: (value: unknown) => void,
): void {
  const standard = use.schema['~standard'];
  const run = async () => {
    let input = use.dropsPrototypeKeys ? withoutPrototypeKeys(given) : given;
    let result = await standard.validate(input, use.options);
    if (result.issues && input === undefined && use.takesNothingAsEmpty)
      result = await standard.validate((input = {}), use.options);

    noteDroppedKeys(use.schema, input, result.issues ? undefined : result.value, cursor);
    deliver(result.value);
    // A failure need not come with an issue.
    if (result.issues?.length === 0) return [problemDraft(INVALID, cursor.place())];
    return issueDrafts(result.issues ?? [], standard.vendor, input, cursor);
  };
  cursor.findings.addLater(run());
}

function withoutPrototypeKeys(value: unknown): unknown {
  if (Array.isArray(value)) return Object.values(value).map(withoutPrototypeKeys);
  if (!isPlainObject(value)) return value;
  const safe = Object.entries(value).filter(([key]) => !['__proto__', 'prototype', 'constructor'].includes(key));
  return Object.fromEntries(safe.map(([key, member]) => [key, withoutPrototypeKeys(member)]));
}

/** The keys that a strict object has refused go to the cursor's strays. */
export function issueDrafts(issues: readonly Issue[], vendor: string, input: unknown, cursor: Cursor): Draft[] {
  const drafts: Draft[] = [];
  const settled = new Set<string>();
  for (const issue of issues) {
    if (drafts.length > cursor.findings.limits.maxErrors) break;
    const path = pathOf(issue);
    const place = cursor.place(undefined, [...cursor.path, ...path]);

    const unknown = unknownKeysOf(issue, vendor, path);
    if (unknown) {
      const { path: parent } = cursor.place(undefined, [...cursor.path, ...unknown.parent]);
      for (const key of unknown.keys) cursor.findings.strays.refuse(place.location, [...parent, key]);
      continue;
    }
    // One cause, one entry: Zod goes on to measure an array that should have been a string.
    const pointer = JSON.stringify(path);
    if (settled.has(pointer)) continue;
    const value = valueAt(input, path);
    const problem = issueProblem(issue, vendor, value, place.path.length === 0);
    if (isFinalProblem(problem)) settled.add(pointer);
    drafts.push(problemDraft(problem, place));
  }
  return drafts;
}

function pathOf({ path = [] }: Issue): Path {
  return path
    .map((segment) => (isObject(segment) ? segment.key : segment))
    .map((key) => (typeof key === 'number' ? key : String(key)));
}
