import { createHash } from 'node:crypto';
import { columnList, textOf, type Recognizer } from './violation.js';

/** MySQL and MariaDB, by error number. */
export const mysql: Recognizer = ({ errno, sqlState, sqlMessage }, statement) => {
  if (typeof sqlState !== 'string') return undefined;
  const message = textOf(sqlMessage);

  switch (errno) {
    case 1062: {
      // From the end, because the duplicate value comes first and may say anything.
      const constraint = /'(?:[^'.]*\.)?([^']*)'$/.exec(message)?.[1];
      return {
        kind: 'taken',
        columns: constraint && statement ? columnsOfIndex(constraint, statement) : [],
        constraint,
      };
    }
    case 1216:
    case 1452: {
      const [, constraint, list] = /CONSTRAINT `([^`]+)` FOREIGN KEY \((.+?)\)/.exec(message) ?? [];
      return { kind: 'required', columns: columnList(list), constraint };
    }
    case 1217:
    case 1451:
      return { kind: 'restricted' };
    case 1048:
    case 1364:
      return { kind: 'blank', columns: columnList(/'([^']+)'/.exec(message)?.[1]) };
    case 1406:
      return { kind: 'too_long', columns: refusedColumn(message) };
    case 1264: // out of range
    case 1265: // not in an ENUM, or only partly a number
    case 1292: // no date or UUID
    case 1366: // no number, or outside the character set
      return { kind: 'invalid', columns: refusedColumn(message) };
    case 1411: // refused by a function such as UUID_TO_BIN
    case 1525: // no date, in a comparison
    case 1690: // a result is out of range
    case 3140: // no JSON
      return { kind: 'invalid' };
    case 3819:
      return { kind: 'invalid', constraint: /'([^']+)'/.exec(message)?.[1] };
    case 4025:
      // MariaDB's check constraint. MySQL has given the number to another error.
      return sqlState === '23000' ? { kind: 'invalid', constraint: /`([^`]+)`/.exec(message)?.[1] } : undefined;
    case 1020: // changed since the snapshot
    case 1213: // deadlock
      return { kind: 'conflict' };
    default:
      return undefined;
  }
};

/** From the end, because the refused value comes first and may say anything. */
function refusedColumn(message: string): string[] {
  return columnList(/['`]([^'`]+)['`] at row \d+$/.exec(message)?.[1]);
}

const MAX_STATEMENT_LENGTH = 20_000;
const MAX_COLUMNS = 50;

/**
 * MySQL names the index, not its columns. They count as told only where the name is what an ORM would make from the
 * statement's own table and columns: a guess could show the client a table's name.
 */
function columnsOfIndex(index: string, statement: string): string[] {
  const withoutValues = statement.slice(0, MAX_STATEMENT_LENGTH).replace(/'(?:[^'\\]|\\.)*(?:'|$)/gs, '');
  const [table, ...names] = Array.from(withoutValues.matchAll(/`([^`]+)`/g), (match) => match[1]);
  const columns = [...new Set(names)].filter((name) => name !== table).slice(0, MAX_COLUMNS);

  const bare = index.replace(`${table}_`, '').replace(/_(?:unique|key|uniq|idx)$/, '');
  return spell(index, columns) ?? spell(bare, columns) ?? columnsOfTypeOrmIndex(index, table, columns) ?? [];
}

function columnsOfTypeOrmIndex(index: string, table: string, columns: string[]): string[] | undefined {
  const digest = /^(?:IDX|UQ|REL)_([\da-f]{26,27})$/.exec(index)?.[1];
  if (!digest) return undefined;
  const pairs = columns.flatMap((first, i) => columns.slice(i + 1).map((second) => [first, second]));
  return [...columns.map((column) => [column]), ...pairs].find((candidate) =>
    typeOrmDigest(table, candidate).startsWith(digest),
  );
}

/** The columns whose names, joined by underscores, give `name`. */
function spell(name: string, columns: string[]): string[] | undefined {
  if (columns.includes(name)) return [name];
  for (const column of columns.filter((candidate) => name.startsWith(`${candidate}_`))) {
    const rest = spell(name.slice(column.length + 1), columns);
    if (rest) return [column, ...rest];
  }
  return undefined;
}

function typeOrmDigest(table: string, columns: string[]): string {
  return createHash('sha1')
    .update([table, ...columns.toSorted()].join('_'))
    .digest('hex');
}
