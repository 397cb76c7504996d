import { mysql } from './mysql.js';
import { postgres, quotedNames } from './postgres.js';
import { sqlite } from './sqlite.js';
import type { Recognizer } from './violation.js';

/** What Prisma has kept of the database's own error. */
export interface DriverError {
  code: string;
  message: string;
  hasDetail?: boolean;
  state?: string;
}

// The Rust engine of Prisma 6 has no code for most refusals, and prints its own error's structure. All of that is on one
// line, with the client's values inside quotes, so none of them can pose as its start.
const TEXT = '"((?:[^"\\\\]|\\\\.)*)"';
const QUERY_ERROR = '^ConnectorError\\(ConnectorError \\{ user_facing_error: None, kind: QueryError\\(';
const POSTGRES = new RegExp(
  `${QUERY_ERROR}PostgresError \\{ code: "(\\w+)", message: ${TEXT}, severity: ${TEXT}(, detail: Some)?`,
);
const MYSQL = new RegExp(`${QUERY_ERROR}Server\\(MysqlError \\{ code: (\\d+), message: ${TEXT}, state: "(\\w*)"`);
const SQLITE = new RegExp(`${QUERY_ERROR}SqliteError \\{ extended_code: (\\d+), message: Some\\(${TEXT}`);
const OUT_OF_RANGE = new RegExp(
  `${QUERY_ERROR}Error \\{ kind: ToSql\\(\\d+\\), cause: Some\\(Error \\{ kind: ConversionError\\("Unable to fit `,
);

/** Reads the message of a `PrismaClientUnknownRequestError`. */
export function engineViolation(message: string): ReturnType<Recognizer> {
  const line = lastLine(message);
  if (OUT_OF_RANGE.test(line)) return { kind: 'invalid' };
  const [, code, text, state, detail] = POSTGRES.exec(line) ?? MYSQL.exec(line) ?? SQLITE.exec(line) ?? [];
  if (!code) return undefined;
  return driverViolation({ code, message: text.replace(/\\(["\\])/g, '$1'), state, hasDetail: !!detail });
}

/** The engine gives a raw query's error as PostgreSQL's client would print it, and drops MySQL's SQL state. */
export function rawQueryError(code: string, printed: string): DriverError {
  // A duplicate's message is its detail alone.
  const [message, ...notes] = printed.split(/\n(?=(?:DETAIL|HINT): )/);
  const state = message.startsWith('CONSTRAINT `') ? '23000' : undefined;
  return { code, message, state, hasDetail: notes.some((note) => note.startsWith('DETAIL')) };
}

export function driverViolation({ code, message, hasDetail, state = '' }: DriverError): ReturnType<Recognizer> {
  const names = quotedNames(message);
  // A row that fits no PostgreSQL partition. A table's check quotes two names, and a domain's has no detail.
  if (code === '23514' && names.length === 1 && hasDetail) return undefined;
  // Prisma drops the name of a check, an exclusion or an index, but PostgreSQL's message quotes it.
  const constraint = ['23514', '23P01', '54000'].includes(code) ? names.at(-1) : undefined;
  return (
    postgres({ code, message, severity: '', detail: message, constraint }, undefined) ??
    sqlite({ code, message }, undefined) ??
    mysql({ errno: code.length === 4 && Number(code), sqlState: state, sqlMessage: message }, undefined)
  );
}

/** The lines before it quote the app's source and the query's arguments. */
export function lastLine(message: string): string {
  return message.slice(message.lastIndexOf('\n') + 1);
}
