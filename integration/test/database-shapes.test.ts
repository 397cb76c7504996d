import { NotFoundException } from '@nestjs/common';
import { PrismaClientKnownRequestError, PrismaClientUnknownRequestError } from '@prisma/client/runtime/client';
import mongoose from 'mongoose';
import { databaseErrors } from 'nestjs-rescue/database';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { DATABASE_CODES } from '../../src/errors/database-codes.js';
import { tableBelow } from '../../test/support/markdown.js';
import {
  answer,
  ARTIST_REQUIRED,
  BASE_REQUIRED,
  BASE_TAKEN,
  CONFLICT,
  describeAnswers,
  invalid,
  INVALID,
  NAME_BLANK,
  NAME_TAKEN,
  NOT_FOUND,
  PAIR_TAKEN,
  RESTRICTED,
  STALE,
  taken,
  tooLong,
} from './databases/answers.js';
import { expect, INTERNAL_ERROR, ROOT } from './support/kit.js';

const throwing = (error) => () => Promise.reject(error);
const prisma6 = (code, meta, call = 'create') =>
  new PrismaClientKnownRequestError(`\nInvalid \`prisma.song.${call}()\` invocation`, {
    code,
    meta,
    clientVersion: '6.0.0',
  });
const duplicateKey = (keyPattern) =>
  new mongoose.mongo.MongoServerError({
    code: 11000,
    errmsg: 'E11000 duplicate key error collection: hidden.artists',
    keyPattern,
    keyValue: { a: 'secret' },
  });
const Artist = mongoose.model(
  'Hidden',
  new mongoose.Schema({
    stage_name: { type: String, required: true },
    age: { type: Number, min: 0 },
    motto: { type: String, maxlength: 3 },
    own: { type: String, validate: () => false },
    home: new mongoose.Schema({ floor: Number, city: { type: String, required: true } }),
  }),
);

const CONNECT =
  "No 'Artist' record(s) (needed to inline the relation on 'Song' record(s)) was found for a nested connect on one-to-many relation 'ArtistToSong'.";

describeAnswers('error classes without a server', {}, (check) => {
  check('Prisma 6: fields', throwing(prisma6('P2002', { target: ['artist_id', 'title'] })), PAIR_TAKEN);
  check('Prisma 6: only an index', throwing(prisma6('P2002', { target: 'secret_index' })), BASE_TAKEN);
  check('Prisma 6: foreign key', throwing(prisma6('P2003', { field_name: 'foreign key' })), BASE_REQUIRED);
  check(
    'Prisma 6: foreign key on delete',
    throwing(prisma6('P2003', { field_name: 'foreign key' }, 'delete')),
    RESTRICTED,
  );
  check('Prisma 6: null', throwing(prisma6('P2011', { constraint: ['stage_name'] })), NAME_BLANK);
  check('Prisma: no connection', throwing(prisma6('P2024', {})), INTERNAL_ERROR);
  check('Mongoose: duplicate', throwing(duplicateKey({ stage_name: 1 })), NAME_TAKEN);
  check(
    'Mongoose: not found',
    throwing(new mongoose.Error.DocumentNotFoundError({ a: 'secret' }, 'Hidden')),
    NOT_FOUND,
  );
  check('Mongoose: version', throwing(new mongoose.Error.VersionError(new Artist(), 1, ['age'])), STALE);
  check('Mongoose: required', () => new Artist().validate(), NAME_BLANK);
  check("Mongoose: a model's other rules", () => new Artist({ age: -1 }).validate(), INTERNAL_ERROR);
  check(
    'a look-alike',
    throwing(Object.assign(new Error('secret'), { name: 'NotFoundError', code: '23505', errno: 1062 })),
    INTERNAL_ERROR,
  );
  check(
    "an app's class with the name of TypeORM's",
    throwing(
      new (class EntityNotFoundError extends Error {
        name = this.constructor.name;
      })(),
    ),
    INTERNAL_ERROR,
  );
  check("an error with the message of Kysely's", throwing(new Error('no result')), INTERNAL_ERROR);
  check('Mongoose: a cast', () => Artist.findById('secret'), INTERNAL_ERROR);
  check('Mongoose: a cast beside a missing value', () => new Artist({ age: 'secret' }).validate(), INTERNAL_ERROR);
  check('Prisma 6: connect', throwing(prisma6('P2025', { modelName: 'Song', cause: CONNECT })), BASE_REQUIRED);
  check(
    'Prisma 6: connect on a missing record',
    throwing(prisma6('P2025', { modelName: 'Artist', cause: CONNECT }, 'update')),
    NOT_FOUND,
  );
  for (const [code, message, expected] of [
    ['23505', 'Key (stage_name)=(secret) already exists.', NAME_TAKEN],
    ['1062', "Duplicate entry 'secret' for key 'hidden.PRIMARY'", BASE_TAKEN],
    ['2067', 'UNIQUE constraint failed: hidden.stage_name', NAME_TAKEN],
    ['42P01', 'relation "hidden" does not exist', INTERNAL_ERROR],
  ]) {
    check(`Prisma 6: ${code} in a raw query`, throwing(prisma6('P2010', { code, message })), expected);
  }
  check("the app's own 404", throwing(new NotFoundException('Mine')), [404, 'base not_found: Mine']);
});

describeAnswers(
  'the option pointers',
  { pointers: { tenant_id: false, stage_name: 'artist.stageName', secret_index: 'email' } },
  (_check, app) => {
    test('renames and hides columns, and names an index', async () => {
      expect(await answer(app, throwing(duplicateKey({ tenant_id: 1, stage_name: 1 })))).toEqual(
        taken(['artist.stageName', 'Stage name']),
      );
      expect(await answer(app, throwing(duplicateKey({ tenant_id: 1 })))).toEqual(BASE_TAKEN);
      expect(await answer(app, throwing(prisma6('P2002', { target: 'secret_index' })))).toEqual(
        taken(['email', 'Email']),
      );
    });

    test('may be a function, and is checked', () => {
      expect(
        databaseErrors({ pointers: (column) => column.toUpperCase() })(duplicateKey({ id: 1 })).errors[0].pointer,
      ).toBe('ID');
      expect(() => databaseErrors({ pointer: {} })).toThrow('Did you mean "pointers"?');
      expect(() => databaseErrors({ invalidValues: 'yes' })).toThrow('must be true or false');
    });
  },
);

describeAnswers('invalid values without a server', { invalidValues: true }, (check, app) => {
  const validate = (values) => () => new Artist({ stage_name: 'a', ...values }).validate();
  const server = (code) => throwing(new mongoose.mongo.MongoServerError({ code, errmsg: 'secret' }));
  check('Mongoose: a malformed id', () => Artist.findById('secret'), invalid('_id', 'Id'));
  check('Mongoose: a cast in an update', () => Artist.updateOne({}, { age: 'secret' }), invalid('age', 'Age'));
  check('Mongoose: a cast in a document', validate({ age: 'secret' }), invalid('age', 'Age'));
  check('Mongoose: a built-in rule', validate({ age: -1 }), invalid('age', 'Age'));
  check("Mongoose: the author's rule", validate({ age: -1, own: 'secret' }), INTERNAL_ERROR);
  check('Mongoose: several in a subdocument', validate({ home: { floor: 'secret' } }), [
    ...invalid('home.floor', 'Floor'),
    "home.city blank: City can't be blank",
  ]);
  test('Mongoose: too long', async () => {
    await answer(app, validate({ motto: 'secret' }));
    expect((await app.get('/')).json.errors).toEqual([
      { status: 422, pointer: 'motto', code: 'too_long', detail: 'A value is too long', meta: { count: 3 } },
    ]);
  });
  check("MongoDB: the collection's validator", server(121), INVALID);
  check('MongoDB: a write conflict', server(112), CONFLICT);
  check('MongoDB: anything else', server(13), INTERNAL_ERROR);
  check('a DOMException', throwing(new DOMException('secret', 'DataCloneError')), INTERNAL_ERROR);
  check('Prisma 6: too long', throwing(prisma6('P2000', { column_name: 'title' })), tooLong('title'));
  check('Prisma 6: a malformed UUID', throwing(prisma6('P2023', { message: 'Error creating UUID, secret' })), INVALID);
  check('Prisma 6: a bad stored value', throwing(prisma6('P2023', { message: 'secret' })), INTERNAL_ERROR);
  check('Prisma 6: a deadlock', throwing(prisma6('P2034', {})), CONFLICT);
});

/** As the Rust engine prints an error that it has no code for. */
const engine = (structure) =>
  throwing(
    new PrismaClientUnknownRequestError(
      '\nInvalid `prisma.song.create()` invocation:\n\n\nError occurred during query execution:\n' +
        `ConnectorError(ConnectorError { user_facing_error: None, kind: QueryError(${structure}), transient: false })`,
      { clientVersion: '6.0.0' },
    ),
  );
const enginePostgres = (code, message, detail = 'None') =>
  engine(
    `PostgresError { code: "${code}", message: ${JSON.stringify(message)}, severity: "ERROR", detail: ${detail}, column: None, hint: None }`,
  );
const engineMysql = (code, message, state) =>
  engine(`Server(MysqlError { code: ${code}, message: ${JSON.stringify(message)}, state: "${state}" })`);
const rawQuery = (code, message) => throwing(prisma6('P2010', { code, message }));
const ROW = 'Some("Failing row contains (\\"secret\\").")';
const CHECK = 'new row for relation "hidden" violates check constraint "hidden_price"';
const MARIADB_CHECK = 'CONSTRAINT `hidden_price` failed for `hidden`.`hidden`';
const NO_PARTITION = 'no partition of relation "hidden" found for row';
const PRICE = invalid('price', 'Price');

describeAnswers("Prisma 6's engine", { invalidValues: true, pointers: { hidden_price: 'price' } }, (check) => {
  check('a check', enginePostgres('23514', CHECK, ROW), PRICE);
  check('a NUL', enginePostgres('22021', 'invalid byte sequence for encoding "UTF8": 0x00'), INVALID);
  check('a deadlock', enginePostgres('40P01', 'deadlock detected'), CONFLICT);
  check(
    'an exclusion',
    enginePostgres('23P01', 'conflicting key value violates exclusion constraint "hidden"'),
    CONFLICT,
  );
  check('a missing partition', enginePostgres('23514', NO_PARTITION, ROW), INTERNAL_ERROR);
  check(
    'a value that reads like an error',
    enginePostgres('P0001', 'PostgresError { code: "23514", message: "secret"'),
    INTERNAL_ERROR,
  );
  check(
    'beyond 32 bits',
    engine(
      `Error { kind: ToSql(0), cause: Some(Error { kind: ConversionError("Unable to fit integer value '3000000000' into an INT4 (32-bit signed integer)."), original_code: None, original_message: None }) }`,
    ),
    INVALID,
  );
  check('too long, with no column', throwing(prisma6('P2000', { column_name: '(not available)' })), tooLong('base'));
  check('a check on MySQL', engineMysql(3819, "Check constraint 'hidden_price' is violated.", 'HY000'), PRICE);
  check('a check on MariaDB', engineMysql(4025, MARIADB_CHECK, '23000'), PRICE);
  check(
    'outside an enum',
    engineMysql(1265, "Data truncated for column 'mood' at row 1", '01000'),
    invalid('mood', 'Mood'),
  );
  check('a full disk', engineMysql(1114, "The table 'hidden' is full", 'HY000'), INTERNAL_ERROR);
  check(
    'a check on SQLite',
    engine('SqliteError { extended_code: 275, message: Some("CHECK constraint failed: hidden_price") }'),
    PRICE,
  );
  check('a raw check', rawQuery('23514', `ERROR: ${CHECK}\nDETAIL: Failing row contains ("secret").`), PRICE);
  check('a raw check on MariaDB', rawQuery('4025', MARIADB_CHECK), PRICE);
  check('a raw missing partition', rawQuery('23514', `ERROR: ${NO_PARTITION}\nDETAIL: secret`), INTERNAL_ERROR);
});

describeAnswers("Prisma 6's engine without invalidValues", {}, (check) => {
  const restrict = 'update or delete on table "a" violates RESTRICT setting of foreign key constraint "b" on table "c"';
  check("PostgreSQL 18's RESTRICT", enginePostgres('23001', restrict), RESTRICTED);
  check(
    "MySQL's short foreign key error",
    engineMysql(1217, 'Cannot delete or update a parent row', '23000'),
    RESTRICTED,
  );
  check('a check', enginePostgres('23514', CHECK, ROW), INTERNAL_ERROR);
  const message = '\n\x1b[31mInvalid \x1b[1m`prisma.song.delete()`\x1b[22m invocation:\x1b[39m';
  check('a delete, in colour', throwing(Object.assign(prisma6('P2003', {}), { message })), RESTRICTED);
});

test('the table of codes has the answers that are tested here, and all that the mapper can give', () => {
  const rows = tableBelow(readFileSync(join(ROOT, 'docs/reference.md'), 'utf8'), 'Databases');
  const answers = [NOT_FOUND, NAME_TAKEN, ARTIST_REQUIRED, RESTRICTED, NAME_BLANK, STALE];
  expect(rows.map(([code, status, , detail]) => [Number(status), `${code}: ${detail}`])).toEqual(
    [...answers, invalid('age', 'Age'), tooLong('base'), CONFLICT].map(([status, entry]) => [
      status,
      String(entry).replace(/^\S+ /, ''),
    ]),
  );
  expect(
    Object.fromEntries(
      rows.map(([code, status, when]) => [code, { status: Number(status), isOptIn: when.includes('invalidValues') }]),
    ),
  ).toEqual(DATABASE_CODES);
});
