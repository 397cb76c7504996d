import Sqlite from 'better-sqlite3';
import { Kysely, MysqlDialect, PostgresDialect, sql, SqliteDialect } from 'kysely';
import { createPool } from 'mysql2';
import pg from 'pg';
import { tables } from './tables.js';

const DIALECTS = {
  postgres: (url) => new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }),
  mysql: (url) => new MysqlDialect({ pool: createPool(url) }),
  sqlite: (url) => new SqliteDialect({ database: new Sqlite(url) }),
};

export async function connect({ dialect, url }) {
  const db = new Kysely({ dialect: DIALECTS[dialect](url) });
  const query = (statement) => sql.raw(statement).execute(db);
  for (const statement of tables(dialect, 'unique')) await query(statement);
  return {
    addArtist: (row) => db.insertInto('hidden_artists').values(row).execute(),
    addSong: (row) => db.insertInto('hidden_songs').values(row).execute(),
    renameArtist: (id, stage_name) =>
      db.updateTable('hidden_artists').set({ stage_name }).where('id', '=', id).execute(),
    removeArtist: (id) => db.deleteFrom('hidden_artists').where('id', '=', id).execute(),
    findArtist: (id) => db.selectFrom('hidden_artists').selectAll().where('id', '=', id).executeTakeFirstOrThrow(),
    query,
    close: () => db.destroy(),
  };
}
