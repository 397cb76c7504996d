import { framesOf } from '../support/thrown.js';
import { columnList, foreignKeyKind, textOf, withoutSql, type Recognizer, type Violation } from './violation.js';

// What libsql's client, its server and a replica of that put before SQLite's own message.
const PREFIXES = /^(?:(?:SQLITE_\w+|SQLite error|PROXY_ERROR|error executing a request on the primary): )*/;

// libsql has no name for 3091, a wrong type in a strict table.
const REFUSALS = /^(?:SQLITE_(?:CONSTRAINT|MISMATCH|TOOBIG)|UNKNOWN_SQLITE_ERROR_3091$)/;

/** By message, which is all that sql.js gives. It must be the whole message: a wrapper's may quote the client's values. */
export const sqlite: Recognizer = (error, statement) => {
  const whole = textOf(error.message);
  // MikroORM changes the driver's message, and keeps its code.
  const afterSql = REFUSALS.test(textOf(error.code)) ? [withoutSql(whole)] : [];
  for (const message of [whole, ...afterSql]) {
    const violation = read(message.replace(PREFIXES, ''), () => statement ?? builderVerb(error));
    if (violation) return violation;
  }
  // A check's expression may have a dash, which hides where MikroORM's SQL ends.
  if (error.code === 'SQLITE_CONSTRAINT_CHECK') return { kind: 'invalid' };
  return error.code === 'SQLITE_BUSY_SNAPSHOT' ? { kind: 'conflict' } : undefined;
};

function read(message: string, statement: () => string | undefined): Violation | undefined {
  if (message === 'datatype mismatch') return { kind: 'invalid' };
  if (message === 'string or blob too big') return { kind: 'too_long' };
  const [, rule, subject] = /^(UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed(?:: (.*))?$/s.exec(message) ?? [];
  switch (rule) {
    case 'UNIQUE':
      return { kind: 'taken', columns: columnList(subject), constraint: /^index '(.+)'$/.exec(subject)?.[1] };
    case 'NOT NULL':
      return { kind: 'blank', columns: columnList(subject) };
    case 'FOREIGN KEY':
      return { kind: foreignKeyKind(statement()) };
    case 'CHECK':
      return { kind: 'invalid', constraint: subject };
    default: {
      const strictColumn = /^cannot store [A-Z]+ value in [A-Z]+ column (.+)$/.exec(message)?.[1];
      return strictColumn ? { kind: 'invalid', columns: columnList(strictColumn) } : undefined;
    }
  }
}

/** Kysely, and Drizzle with a synchronous driver, do not add the SQL to an error. Only their query builder's file tells. */
function builderVerb(error: unknown): string | undefined {
  return /query-builders?[\\/](insert|update|delete)[.-]/.exec(framesOf(error).join('\n'))?.[1];
}
