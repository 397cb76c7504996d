import type { Dictionary } from '../support/objects.js';

/** What a database or an ORM has refused. */
export interface Violation {
  kind: 'not_found' | 'taken' | 'required' | 'restricted' | 'blank' | 'stale';
  /** Empty where they cannot be told. */
  columns?: string[];
  /** The name of the index or constraint, which only the option `pointers` may see. */
  constraint?: string;
}

/** @param statement The SQL that failed, where any error in the chain has it. */
export type Recognizer = (error: Dictionary, statement: string | undefined) => Violation | undefined;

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

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}
