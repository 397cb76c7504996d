import { framesOf } from '../support/thrown.js';
import { columnList, foreignKeyKind, textOf, type Recognizer } from './violation.js';

const WHOLE_MESSAGE = /^(?:SQLITE_CONSTRAINT\w*: )*(UNIQUE|NOT NULL|FOREIGN KEY) constraint failed(?:: (.*))?$/;

/** By message, which is all that sql.js gives. It must be the whole message: a wrapper's may quote the client's values. */
export const sqlite: Recognizer = (error, statement) => {
  // MikroORM puts the SQL before the driver's message, and keeps the driver's code.
  const message = textOf(error.code).startsWith('SQLITE_CONSTRAINT')
    ? textOf(error.message).split(' - ').at(-1)
    : error.message;
  const [, rule, subject] = WHOLE_MESSAGE.exec(textOf(message)) ?? [];
  if (rule === 'FOREIGN KEY') return { kind: foreignKeyKind(statement ?? drizzleVerb(error)) };
  if (rule === 'NOT NULL') return { kind: 'blank', columns: columnList(subject) };
  return rule
    ? { kind: 'taken', columns: columnList(subject), constraint: /^index '(.+)'$/.exec(subject)?.[1] }
    : undefined;
};

/** With a synchronous driver Drizzle neither wraps the error nor adds the SQL. Only its query builder's file tells. */
function drizzleVerb(error: unknown): string | undefined {
  return /query-builders[\\/](insert|update|delete)\./.exec(framesOf(error).join('\n'))?.[1];
}
