import type { Draft, Path } from '../../errors/entry.js';
import { isObject, valueAt, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../findings.js';
import { problemDraft } from '../problems.js';
import { issueProblem, isFinalProblem, unknownKeysOf } from './schema-issues.js';
import { noteDroppedKeys } from './schema-keys.js';

export interface Issue extends Dictionary {
  message: string;
  path?: readonly unknown[];
}

interface Result {
  value?: unknown;
  issues?: readonly Issue[];
}

/** See standardschema.dev. */
export interface StandardSchema {
  '~standard': { vendor: string; validate(value: unknown): Result | PromiseLike<Result> };
}

export function isStandardSchema(schema: unknown): schema is StandardSchema {
  return typeof (schema as Partial<StandardSchema> | undefined)?.['~standard']?.validate === 'function';
}

export function validateSchema(
  schema: StandardSchema,
  given: unknown,
  cursor: Cursor,
  deliver: (value: unknown) => void,
): void {
  const standard = schema['~standard'];
  const run = async () => {
    let input = given;
    let result = await standard.validate(input);
    // No body is an empty object, unless the schema lets it be absent.
    if (result.issues && input === undefined && cursor.path.length === 0)
      result = await standard.validate((input = {}));

    noteDroppedKeys(schema, input, result.issues ? undefined : result.value, cursor);
    deliver(result.value);
    return toDrafts(result.issues ?? [], standard.vendor, input, cursor);
  };
  cursor.findings.addLater(run());
}

function toDrafts(issues: readonly Issue[], vendor: string, input: unknown, cursor: Cursor): Draft[] {
  const drafts: Draft[] = [];
  const settled = new Set<string>();
  for (const issue of issues) {
    if (drafts.length > cursor.findings.settings.maxErrors) break;
    const path = pathOf(issue);
    const place = { ...cursor.place(), path: [...cursor.path, ...path] };

    const unknown = unknownKeysOf(issue, vendor, path);
    if (unknown) {
      const parent = [...cursor.path, ...unknown.parent];
      for (const key of unknown.keys) cursor.findings.strays.refuse(cursor.location, parent, key);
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
