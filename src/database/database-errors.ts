import type { ErrorMapper } from '../errors/description.js';
import { BASE, toEntry, toPath, type ErrorEntry } from '../errors/entry.js';
import { isHttpException } from '../errors/http-exception.js';
import { codePhrase, messageKeys, type Phrase } from '../i18n/phrase.js';
import { dependingOnRoute } from '../routing/route-entries.js';
import { aBoolean, expecting, shape } from '../support/option-checks.js';
import { isError, isNil, isRecord, type Dictionary } from '../support/objects.js';
import { causeChain } from '../support/thrown.js';
import { ErrorsMapper } from '../validation/mapper/errors-mapper.js';
import { DATABASE_CODES } from '../errors/database-codes.js';
import { clientNameOf } from './client-names.js';
import { mongoDb, mongoose } from './mongo.js';
import { mysql } from './mysql.js';
import { kysely, mikroOrm, sequelize, typeOrm } from './orms.js';
import { postgres } from './postgres.js';
import { prisma } from './prisma.js';
import { sqlite } from './sqlite.js';
import { textOf, type Violation } from './violation.js';

export interface DatabaseErrorsOptions {
  /**
   * The pointer for a column, or for the name of an index or constraint. `false` leaves a column out, as a tenant's id
   * in a composite key. Any other column is its own pointer, or the `@Expose` name that the route's DTO has for it.
   */
  pointers?: Readonly<Record<string, string | false>> | ((column: string) => string | false | undefined);
  /**
   * Also answers 422 for a value that the database refuses, such as a malformed UUID, and 409 for an exclusion
   * constraint, a deadlock or a serialization failure. Off by default: the value may be the app's own mistake.
   */
  invalidValues?: boolean;
}

const RECOGNIZERS = [typeOrm, sequelize, mikroOrm, kysely, prisma, mongoDb, mongoose, postgres, mysql, sqlite];

const checkOptions = shape({
  pointers: expecting('a record or a function', (value) => isRecord(value) || typeof value === 'function'),
  invalidValues: aBoolean,
});

/** A mapper for the errors of ORMs and database drivers: `mappers: [databaseErrors()]`. */
export function databaseErrors(options: DatabaseErrorsOptions = {}): ErrorMapper {
  checkOptions(options, 'databaseErrors');
  const isAnswered = ({ kind }: Violation) => options.invalidValues || !DATABASE_CODES[kind].isOptIn;
  return (error) => {
    const violations = recognize(error);
    if (violations.length === 0 || !violations.every(isAnswered)) return undefined;
    const errors = violations.flatMap((violation) => entriesOf(violation, options));
    return { status: errors[0].status, errors: withoutRepeats(errors) };
  };
}

function recognize(thrown: unknown): Violation[] {
  // The app has already said how to answer, whatever it keeps as the cause.
  if (isHttpException(thrown)) return [];
  const chain = causeChain(thrown).flatMap(withDriverError).filter(isError);
  const statement = chain.map(statementOf).find(Boolean);
  for (const error of chain) {
    for (const recognizer of RECOGNIZERS) {
      const found = recognizer(error, statement);
      if (found) return [found].flat();
    }
  }
  return [];
}

function statementOf({ query, sql, message }: Dictionary): string | undefined {
  // MikroORM has it only at the start of the message.
  const quoted = /^(?:insert into|update \S+ set|delete from) /.test(textOf(message)) ? message : undefined;
  return [query, sql, quoted].map(textOf).find(Boolean);
}

/** TypeORM and Sequelize keep the driver's error under names of their own. */
function withDriverError(error: unknown): unknown[] {
  const { driverError, original } = isError(error) ? error : ({} as Dictionary);
  return [driverError ?? original, error];
}

function entriesOf(violation: Violation, { pointers = {} }: DatabaseErrorsOptions): ErrorEntry[] {
  const { columns = [], constraint } = violation;
  const listed = (name = '') =>
    typeof pointers !== 'function' && Object.hasOwn(pointers, name) ? pointers[name] : undefined;
  const at = (pointer: string | false) => (pointer === false ? [] : [entryOf(violation, pointer)]);
  const atColumn = (column: string) => {
    const pointer = typeof pointers === 'function' ? pointers(column) : listed(column);
    return isNil(pointer) ? columnEntryOf(violation, column) : at(pointer);
  };
  const byConstraint = listed(constraint);
  const entries = byConstraint === undefined ? columns.flatMap(atColumn) : at(byConstraint);
  return entries.length > 0 ? entries : at(BASE);
}

function columnEntryOf(violation: Violation, column: string): ErrorEntry {
  return dependingOnRoute(entryOf(violation, column), (route) => {
    const name = clientNameOf(column, route);
    return name === undefined ? undefined : entryOf(violation, name);
  });
}

function entryOf({ kind: code, limit }: Violation, pointer: string): ErrorEntry {
  const { status } = DATABASE_CODES[code];
  const meta = limit === undefined ? undefined : { count: limit };
  const saying = (phrase: Phrase) => toEntry({ status, code, path: toPath(pointer), meta, phrase });
  // The message that follows a field's name needs the limit, which most databases do not tell.
  if (code === 'too_long' || code === 'conflict') return saying(codePhrase(code));
  // Not "Request body": the value may as well be from the path.
  if (code === 'invalid' && pointer === BASE) return saying({ keys: messageKeys(code), subject: 'request' });
  return ErrorsMapper.single({ status, pointer, code });
}

/** Several columns may have one pointer. */
function withoutRepeats(entries: ErrorEntry[]): ErrorEntry[] {
  return [...new Map(entries.map((entry) => [`${entry.code} ${entry.pointer}`, entry])).values()];
}
