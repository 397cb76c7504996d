import { nonEmptyString } from '../support/objects.js';
import { columnList, foreignKeyKind, textOf, type Recognizer } from './violation.js';

/** By SQLSTATE. Only the brackets of a message are relied on where possible, as a server may speak another language. */
export const postgres: Recognizer = (error, statement) => {
  if (typeof error.severity !== 'string') return undefined;
  const columns = columnList(/\((.+?)\)=\(/.exec(textOf(error.detail))?.[1]);
  const constraint = nonEmptyString(error.constraint);

  switch (error.code) {
    case '23505':
      return { kind: 'taken', columns, constraint };
    case '23502':
      return { kind: 'blank', columns: columnList(textOf(error.column)) };
    case '23001':
      return { kind: 'restricted', constraint };
    case '23503': {
      const side = /is (not present in|still referenced from) table "[^"]*"\.$/.exec(textOf(error.detail))?.[1];
      const kind =
        side === undefined ? foreignKeyKind(statement) : side === 'not present in' ? 'required' : 'restricted';
      return { kind, columns: kind === 'required' ? columns : [], constraint };
    }
    default:
      return undefined;
  }
};
