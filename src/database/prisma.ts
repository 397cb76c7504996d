import { stripVTControlCharacters } from 'node:util';
import { valueAt, type Dictionary } from '../support/objects.js';
import { foreignKeySide, quotedNames } from './postgres.js';
import { driverViolation, engineViolation, lastLine, rawQueryError, type DriverError } from './prisma-engine.js';
import { columnList, textOf, type Recognizer, type Violation } from './violation.js';

// PostgreSQL cuts longer names, and a column's name with them.
const MAX_NAME_LENGTH = 62;

// What a raw query's error would be called in any other query.
const CODES_BY_KIND = new Map<unknown, string>([
  ['UniqueConstraintViolation', 'P2002'],
  ['ForeignKeyConstraintViolation', 'P2003'],
  ['NullConstraintViolation', 'P2011'],
]);

/** Prisma spells its errors' names out. */
export const prisma: Recognizer = (error) => {
  switch (error.name) {
    case 'PrismaClientKnownRequestError':
      return knownError(error.code, (error.meta ?? {}) as Dictionary, messageOf(error));
    case 'PrismaClientUnknownRequestError':
      return engineViolation(messageOf(error));
    // A failed commit comes unwrapped.
    case 'DriverAdapterError':
      return knownError(undefined, { driverAdapterError: error }, '');
    case 'PrismaClientValidationError': {
      const field = /^Unable to fit value \S+ into .* for field `(\w+)`$/.exec(lastLine(messageOf(error)))?.[1];
      return field ? { kind: 'invalid', columns: [field] } : undefined;
    }
    default:
      return undefined;
  }
};

/** Under `errorFormat: 'pretty'` it has colours. */
function messageOf({ message }: Dictionary): string {
  return stripVTControlCharacters(textOf(message));
}

function knownError(code: unknown, meta: Dictionary, message: string): ReturnType<Recognizer> {
  // Prisma 7 passes on what its driver adapter found.
  const cause = (valueAt(meta, ['driverAdapterError', 'cause']) ?? {}) as Dictionary;
  const call = /^\s*Invalid `[^`]*\.(\w+)\(\)`/.exec(message)?.[1] ?? '';
  const original = textOf(cause.originalMessage);

  switch (CODES_BY_KIND.get(cause.kind) ?? code) {
    case 'P2001':
      return { kind: 'not_found' };
    case 'P2025':
      return missingRecord(textOf(meta.cause) || lastLine(message), meta.modelName, call);
    case 'P2018':
      return { kind: 'required', constraint: textOf(meta.relation) };
    case 'P2002':
      return { kind: 'taken', ...subjectOf(meta, cause) };
    case 'P2011':
      return { kind: 'blank', ...subjectOf(meta, cause) };
    case 'P2014':
      return { kind: 'restricted' };
    case 'P2003': {
      const isParent =
        call.startsWith('delete') ||
        ['1451', '23001'].includes(textOf(cause.originalCode)) ||
        foreignKeySide(original) === 'restricted';
      // In a raw query on SQLite nothing tells the side, as with the driver alone.
      const isUntold = code === 'P2010' && textOf(cause.originalCode).startsWith('SQLITE_');
      return isParent || isUntold ? { kind: 'restricted' } : { kind: 'required', ...subjectOf(meta, cause) };
    }
    default:
      return driverViolation(driverErrorOf(meta, cause)) ?? refusedValue(code, meta);
  }
}

/** A `connect` fails in the same words whether the record to connect is missing or the one that is being updated. */
function missingRecord(sentence: string, ownModel: unknown, call: string): Violation {
  if (/Expected \d+ records to be connected/.test(sentence)) return { kind: 'required' };
  const [, model, purpose = '', relation] =
    /No '(\w+)' record(.*) was found for a nested connect on \S+ relation '(.+)'/.exec(sentence) ?? [];
  if (!model) return { kind: 'not_found' };
  const isForOtherModel = purpose.includes(' inline the relation on ') && !purpose.includes(`'${model}'`);
  const isOwnRecord =
    model === ownModel && call !== 'create' && (isForOtherModel || purpose.includes('needed to update inlined'));
  return isOwnRecord ? { kind: 'not_found' } : { kind: 'required', constraint: relation };
}

/** Before Prisma 7, only a raw query's error has the database's own code and message. */
function driverErrorOf(meta: Dictionary, cause: Dictionary): DriverError {
  if (cause.originalCode === undefined) return rawQueryError(textOf(meta.code), textOf(meta.message));
  const { originalCode, originalMessage, detail, state } = cause;
  return { code: textOf(originalCode), message: textOf(originalMessage), hasDetail: !!detail, state: textOf(state) };
}

/** By Prisma's own code, where it has dropped the database's. */
function refusedValue(code: unknown, meta: Dictionary): Violation | undefined {
  switch (code) {
    case 'P2000':
      return { kind: 'too_long', columns: columnList(textOf(meta.column_name)) };
    case 'P2004':
    case 'P2007':
    case 'P2020':
      return { kind: 'invalid' };
    case 'P2023':
      // Otherwise it is a stored value that Prisma cannot read.
      return /^(?:Error creating UUID|Malformed ObjectID)/.test(textOf(meta.message)) ? { kind: 'invalid' } : undefined;
    case 'P2034':
      return { kind: 'conflict' };
    default:
      return undefined;
  }
}

function subjectOf(meta: Dictionary, cause: Dictionary): Pick<Violation, 'columns' | 'constraint'> {
  const original = textOf(cause.originalMessage);
  const given = [
    valueAt(cause, ['constraint', 'fields']),
    valueAt(cause, ['constraint', 'index']),
    meta.target,
    meta.constraint,
  ];
  const constraint = given.find((value) => typeof value === 'string');
  const table =
    textOf(cause.table) ||
    (cause.originalCode === '23503' && quotedNames(original)[0]) ||
    /for key '([^'.]+)\.[^']*'$/.exec(original)?.[1] ||
    textOf(meta.modelName);
  const fields = given.find(Array.isArray)?.join(', ') ?? /^null value in column ("[^"]+")/.exec(original)?.[1];
  return { columns: fields ? columnList(fields) : columnsInName(constraint ?? '', table), constraint };
}

/** Prisma names an index `<table>_<columns>_key`. In snake case, `first_name` may be one column or two: not told. */
function columnsInName(constraint: string, table: string): string[] {
  if (!table || !constraint.startsWith(`${table}_`) || constraint.length > MAX_NAME_LENGTH) return [];
  const [, names, suffix] = /^(\w+)_(key|fkey)$/.exec(constraint.slice(table.length + 1)) ?? [];
  if (!names) return [];
  if (!names.includes('_') || /[a-z][A-Z]/.test(names)) return names.split('_');
  return suffix === 'fkey' && names.endsWith('_id') && !names.includes('_id_') ? [names] : [];
}
