import { randomBytes } from 'node:crypto';
import { before, describe, test } from 'node:test';
import { expect, INTERNAL_ERROR } from '../support/kit.js';
import { answer, CONFLICT, describeAnswers, invalid, INVALID, tooLong } from './answers.js';

const CHECK = 'CONSTRAINT hidden_price CHECK (price - 1 >= 0)';
const TABLES = {
  postgres: [
    "CREATE TYPE hidden_mood AS ENUM ('calm')",
    `CREATE TABLE hidden_gigs (code UUID, day DATE, seats SMALLINT, mood hidden_mood, extra JSONB, note TEXT UNIQUE,
      city VARCHAR(3), price INTEGER, hours INT4RANGE, ${CHECK}, CONSTRAINT hidden_hours EXCLUDE USING gist (hours WITH &&))`,
    "INSERT INTO hidden_gigs (hours) VALUES ('[1,5)')",
    'CREATE TABLE hidden_logs (day INTEGER) PARTITION BY RANGE (day)',
  ],
  mysql: [
    `CREATE TABLE hidden_gigs (code UUID, day DATE, seats SMALLINT, mood ENUM('calm'), extra JSON, city VARCHAR(3),
      price INTEGER, ${CHECK})`,
  ],
  sqlite: [`CREATE TABLE hidden_gigs (id INTEGER PRIMARY KEY, seats INTEGER, price INTEGER, ${CHECK}) STRICT`],
};

const gig = (column, value) => (orm) => orm.query(`INSERT INTO hidden_gigs (${column}) VALUES (${value})`);
const artist = (row) => (orm) => orm.addArtist({ id: 3, stage_name: 'new', ...row });
const PRICE = ['a check constraint', gig('price', 0), invalid('price', 'Price')];

const CASES = {
  postgres: [
    PRICE,
    ['a malformed UUID', (orm) => orm.query("DELETE FROM hidden_gigs WHERE code = 'secret'"), INVALID],
    ['a NUL', artist({ stage_name: 'secret\0' }), INVALID],
    ['a NUL in JSON', gig('extra', `'"\\u0000"'`), INVALID],
    ['malformed JSON', gig('extra', "'secret'"), INVALID],
    ['too long', artist({ stage_name: 'secret'.repeat(50) }), tooLong('base')],
    ['too long for an index', gig('note', `'${randomBytes(2000).toString('hex')}'`), tooLong('base')],
    ['out of range', artist({ id: 2 ** 40 }), INVALID],
    ['no date', gig('day', "'secret'"), INVALID],
    ['a day that no month has', gig('day', "'2024-02-31'"), INVALID],
    ['outside an enum', gig('mood', "'secret'"), INVALID],
    ['an exclusion constraint', gig('hours', "'[2,3)'"), [409, 'hours conflict: Conflict']],
  ],
  mysql: [
    PRICE,
    ['a malformed UUID', gig('code', "'secret'"), invalid('code', 'Code')],
    ['malformed JSON', gig('extra', "'secret'"), INVALID],
    ['too long', artist({ stage_name: 'secret'.repeat(50) }), tooLong('stage_name')],
    ['out of range', artist({ id: 2 ** 40 }), invalid('id', 'Id')],
    ['no number', gig('seats', "'secret for column `hidden` at row 1'"), invalid('seats', 'Seats')],
    ['no date', gig('day', "'secret'"), invalid('day', 'Day')],
    ['outside an enum', gig('mood', "'secret'"), invalid('mood', 'Mood')],
  ],
  sqlite: [
    PRICE,
    ['a wrong type in a strict table', gig('seats', "'secret'"), invalid('seats', 'Seats')],
    ['a row id that is no integer', gig('id', "'secret'"), INVALID],
    ['too long', gig('seats', 'zeroblob(2000000000)'), tooLong('base')],
  ],
};

/** Each transaction locks one row, waits for the other, and then wants the other's row. */
function deadlock(orm) {
  const touch = (id) => `UPDATE hidden_artists SET stage_name = stage_name WHERE id = ${id}`;
  return inStep(orm, [[touch(1)], [touch(2)]], [[touch(2)], [touch(1)]]);
}

/** Each transaction writes what the other has read. */
function writeSkew(orm) {
  const read = ['SET TRANSACTION ISOLATION LEVEL SERIALIZABLE', 'SELECT count(*) FROM hidden_gigs'];
  const write = ['INSERT INTO hidden_gigs (seats) VALUES (1)'];
  return inStep(orm, [read, write], [read, write]);
}

/** Runs two transactions. Neither begins its second list of statements before the other has ended its first. */
async function inStep(orm, ...transactions) {
  let [waiting, release] = [transactions.length, undefined];
  const halfway = new Promise((resolve) => (release = resolve));
  const results = await Promise.allSettled(
    transactions.map(([first, second]) =>
      orm.transaction(async (query) => {
        try {
          for (const statement of first) await query(statement);
        } finally {
          if (--waiting === 0) release();
        }
        await halfway;
        for (const statement of second) await query(statement);
      }),
    ),
  );
  for (const { reason } of results) if (reason) throw reason;
}

export function describeInvalidValues(orm, ormName: string, dialect: string) {
  // Sequelize stores a NUL as a backslash and a zero.
  const cases = CASES[dialect].filter(([title]) => title !== 'a NUL' || ormName !== 'sequelize');
  if (ormName === 'sequelize')
    cases.push(['a built-in validator', artist({ stage_name: 'reserved' }), invalid('stage_name', 'Stage name')]);
  if (ormName === 'prisma') cases.push(['beyond 64 bits', artist({ id: 1e30 }), invalid('id', 'Id')]);
  if (/typeorm|prisma/.test(ormName)) {
    if (dialect !== 'sqlite') cases.push(['a deadlock', deadlock, CONFLICT]);
    if (dialect === 'postgres') cases.push(['a serialization failure', writeSkew, CONFLICT]);
  }

  describe('invalid values', () => {
    before(async () => {
      for (const statement of TABLES[dialect]) await orm().query(statement);
    });

    const pointers = { hidden_price: 'price', hidden_hours: 'hours' };
    describeAnswers('with the option', { invalidValues: true, pointers }, (check, app) => {
      for (const [title, act, expected] of cases) check(title, () => act(orm()), expected);
      check('a mistake in the SQL', () => orm().query('SELECT secret FROM hidden_gigs'), INTERNAL_ERROR);
      if (dialect !== 'postgres') return;
      check('a division by zero', () => orm().query('SELECT 1 / 0'), INTERNAL_ERROR);
      check('a missing partition', () => orm().query('INSERT INTO hidden_logs VALUES (1)'), INTERNAL_ERROR);
      test('the limit of a length', async () => {
        await answer(app, () => gig('city', "'secret (7)'")(orm()));
        expect((await app.get('/')).json.errors[0].meta).toEqual({ count: 3 });
      });
    });

    describeAnswers('without the option', {}, (check) => {
      for (const [title, act] of cases) check(title, () => act(orm()), INTERNAL_ERROR);
    });
  });
}
