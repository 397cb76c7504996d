import { nonEmptyString } from '../support/objects.js';
import { columnList, foreignKeyKind, textOf, withoutSql, type Recognizer } from './violation.js';

/** By SQLSTATE. Only the brackets and quotes of a message are relied on, as a server may speak another language. */
export const postgres: Recognizer = (error, statement) => {
  if (typeof error.severity !== 'string') return undefined;
  const keyColumns = () => columnList(/\((.+?)\)=\(/.exec(textOf(error.detail))?.[1]);
  // The longer names are those of postgres.js.
  const constraint = nonEmptyString(error.constraint ?? error.constraint_name);
  const columns = columnList(textOf(error.column ?? error.column_name));
  // MikroORM adds the detail and the hint.
  const [message] = textOf(error.message).split(/\n - (?:detail|hint): /);

  switch (error.code) {
    case '23505':
      return { kind: 'taken', columns: keyColumns(), constraint };
    case '23502':
      return { kind: 'blank', columns };
    case '23001':
      return { kind: 'restricted', constraint };
    case '23503': {
      const kind = foreignKeySide(message) ?? foreignKeyKind(statement);
      return { kind, columns: kind === 'required' ? keyColumns() : [], constraint };
    }
    case '22001': {
      const limit = /\((\d+)\)[^()]*$/.exec(withoutSql(message))?.[1];
      return { kind: 'too_long', limit: limit === undefined ? undefined : Number(limit) };
    }
    case '54000':
      // Of all the limits with this code, only the size of an index's row names a constraint.
      return constraint ? { kind: 'too_long', constraint } : undefined;
    case '23514':
      // A row that fits no partition has this code too, and means that the app has not made the partition.
      return error.routine === 'ExecFindPartition' ? undefined : { kind: 'invalid', constraint };
    case '22003': // a number out of range
    case '22007': // no date
    case '22008': // a date out of range
    case '22009': // a time zone out of range
    case '22015': // an interval out of range
    case '22021': // a NUL
    case '22P02': // no UUID, number, JSON or member of an enum
    case '22P05': // a NUL in JSON, or a character outside the encoding
      return { kind: 'invalid' };
    case '08P01':
      // A NUL that an ORM has written into the SQL itself ends the statement early.
      return statement?.includes('\0') ? { kind: 'invalid' } : undefined;
    case '23P01':
      return { kind: 'conflict', constraint };
    case '40001': // serialization failure
    case '40P01': // deadlock
      return { kind: 'conflict' };
    default:
      return undefined;
  }
};

/**
 * In every language the message quotes two names where the referenced row is missing: the table and the constraint.
 * Where a row is still referenced, it also quotes the table that refers to it.
 */
export function foreignKeySide(message: string): 'required' | 'restricted' | undefined {
  // The Korean message has dashes of its own, and no name after the last.
  const count = quotedNames(withoutSql(message)).length || quotedNames(message).length;
  if (count === 2) return 'required';
  return count === 3 ? 'restricted' : undefined;
}

export function quotedNames(message: string): string[] {
  return Array.from(message.matchAll(/["«»„“”]([^"«»„“”]*)["«»„“”]/g), ([, name]) => name.trim());
}
