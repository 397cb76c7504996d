import { valueAt, type Dictionary } from '../support/objects.js';
import { columnList, textOf, type Recognizer } from './violation.js';

// PostgreSQL cuts longer names, and a column's name with them.
const MAX_NAME_LENGTH = 62;

export const prisma: Recognizer = ({ name, code, meta, message }) => {
  if (name !== 'PrismaClientKnownRequestError') return undefined;
  // Prisma 7 passes on what its driver adapter found. Earlier ones have `target` or `constraint`.
  const cause = (valueAt(meta, ['driverAdapterError', 'cause']) ?? {}) as Dictionary;
  const original = textOf(cause.originalMessage);
  const given = [
    valueAt(cause, ['constraint', 'fields']),
    valueAt(cause, ['constraint', 'index']),
    valueAt(meta, ['target']),
    valueAt(meta, ['constraint']),
  ];
  const constraint = given.find((value) => typeof value === 'string');
  const table =
    textOf(cause.table) ||
    /^insert or update on table "(.+?)"/.exec(original)?.[1] ||
    /for key '([^'.]+)\.[^']*'$/.exec(original)?.[1] ||
    textOf(valueAt(meta, ['modelName']));
  const fields = given.find(Array.isArray)?.join(', ') ?? /^null value in column ("[^"]+")/.exec(original)?.[1];
  const subject = { columns: fields ? columnList(fields) : columnsInName(constraint ?? '', table), constraint };

  switch (code) {
    case 'P2001':
    case 'P2025':
      return { kind: 'not_found' };
    case 'P2002':
      return { kind: 'taken', ...subject };
    case 'P2011':
      return { kind: 'blank', ...subject };
    case 'P2014':
      return { kind: 'restricted' };
    case 'P2003': {
      const isDelete = /^\s*Invalid `[^`]*\.delete(?:Many)?\(\)`/.test(textOf(message));
      const isParent = /^(?:update or delete|Cannot delete or update a parent)/.test(original);
      return isDelete || isParent ? { kind: 'restricted' } : { kind: 'required', ...subject };
    }
    default:
      return undefined;
  }
};

/** Prisma names an index `<table>_<columns>_key`. In snake case, `first_name` may be one column or two: not told. */
function columnsInName(constraint: string, table: string): string[] {
  if (!table || !constraint.startsWith(`${table}_`) || constraint.length > MAX_NAME_LENGTH) return [];
  const [, names, suffix] = /^(\w+)_(key|fkey)$/.exec(constraint.slice(table.length + 1)) ?? [];
  if (!names) return [];
  if (!names.includes('_') || /[a-z][A-Z]/.test(names)) return names.split('_');
  return suffix === 'fkey' && names.endsWith('_id') && !names.includes('_id_') ? [names] : [];
}
