import type { Dictionary } from '../support/objects.js';
import type { DatabaseCode } from '../errors/database-codes.js';

/** What a database or an ORM has refused. */
export interface Violation {
  kind: DatabaseCode;
  /** Empty where they cannot be told. */
  columns?: string[];
  /** The name of the index or constraint, which only the option `pointers` may see. */
  constraint?: string;
  /** The length that a value has exceeded. */
  limit?: number;
}

/**
 * Knows one library's errors. None may go by a class's name, or by a `name` that the library copies from it: a minifier
 * changes both. Several violations come from a model's validation, and have one status.
 *
 * @param statement The SQL that failed, where any error in the chain has it.
 */
export type Recognizer = (error: Dictionary, statement: string | undefined) => Violation | Violation[] | undefined;

/** Splits `a, "b"` or `t.a, t.b` into column names. An expression among them leaves none. */
export function columnList(list: string | undefined): string[] {
  const columns = (list ?? '')
    .split(/,\s*/)
    .map((column) => /^(?:[^()]+\.)?["`]?([\p{L}\p{N}_$]+)["`]?$/u.exec(column)?.[1]);
  return columns.every((column) => column !== undefined) ? columns : [];
}

/** For a foreign key error that does not say which side failed: only a delete leaves rows that still refer. */
export function foreignKeyKind(statement: string | undefined): 'required' | 'restricted' {
  return /^\s*(?:insert|update|replace)\b/i.test(statement ?? '') ? 'required' : 'restricted';
}

/** MikroORM puts the SQL and a dash before the driver's message. */
export function withoutSql(message: string): string {
  return message.split(' - ').at(-1) ?? '';
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

/** A validator that the author wrote may fail for any reason, so one among a model's errors leaves them all a 500. */
export function allOrNone(violations: (Violation | undefined)[]): Violation[] | undefined {
  return violations.length > 0 && violations.every((violation) => violation !== undefined) ? violations : undefined;
}
