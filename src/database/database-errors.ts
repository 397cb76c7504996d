import type { ErrorMapper } from '../errors/description.js';
import { BASE } from '../errors/entry.js';
import { isHttpException } from '../errors/http-exception.js';
import { expecting, shape } from '../options/checks.js';
import { isError, isRecord, type Dictionary } from '../support/objects.js';
import { causeChain } from '../support/thrown.js';
import { ErrorsMapper } from '../validation/mapper/errors-mapper.js';
import { mysql } from './mysql.js';
import { mikroOrm, mongoose, typeOrmOrSequelize } from './orms.js';
import { postgres } from './postgres.js';
import { prisma } from './prisma.js';
import { sqlite } from './sqlite.js';
import { textOf, type Violation } from './violation.js';

export interface DatabaseErrorsOptions {
  /**
   * The pointer for a column, or for the name of an index or constraint. `false` leaves a column out, as a tenant's id
   * in a composite key. Any other column is its own pointer.
   */
  pointers?: Readonly<Record<string, string | false>> | ((column: string) => string | false | undefined);
}

const RECOGNIZERS = [typeOrmOrSequelize, mikroOrm, prisma, mongoose, postgres, mysql, sqlite];

const STATUSES: Record<Violation['kind'], number> = {
  not_found: 404,
  taken: 409,
  required: 422,
  restricted: 409,
  blank: 422,
  stale: 409,
};

/** A mapper for the errors of ORMs and database drivers: `mappers: [databaseErrors()]`. */
export function databaseErrors(options: DatabaseErrorsOptions = {}): ErrorMapper {
  shape({ pointers: expecting('a record or a function', (value) => isRecord(value) || typeof value === 'function') })(
    options,
    'databaseErrors',
  );
  return (error) => {
    const violation = recognize(error);
    if (!violation) return undefined;
    const status = STATUSES[violation.kind];
    return {
      status,
      errors: pointersOf(violation, options).map((pointer) =>
        ErrorsMapper.single({ status, pointer, code: violation.kind }),
      ),
    };
  };
}

function recognize(thrown: unknown): Violation | undefined {
  // The app has already said how to answer, whatever it keeps as the cause.
  if (isHttpException(thrown)) return undefined;
  const chain = causeChain(thrown).flatMap(withDriverError).filter(isError);
  const statement = chain.map(statementOf).find(Boolean);
  for (const error of chain) {
    for (const recognizer of RECOGNIZERS) {
      const violation = recognizer(error, statement);
      if (violation) return violation;
    }
  }
  return undefined;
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

function pointersOf({ columns = [], constraint }: Violation, { pointers = {} }: DatabaseErrorsOptions): string[] {
  const listed = (name = '') =>
    typeof pointers !== 'function' && Object.hasOwn(pointers, name) ? pointers[name] : undefined;
  const pointerOf = (column: string) => (typeof pointers === 'function' ? pointers(column) : listed(column)) ?? column;
  const byConstraint = listed(constraint);
  const named = (byConstraint === undefined ? columns.map(pointerOf) : [byConstraint]).filter(
    (pointer) => pointer !== false,
  );
  return named.length > 0 ? [...new Set(named)] : [BASE];
}
