import { eq, sql } from 'drizzle-orm';
import { drizzle as sqlite } from 'drizzle-orm/better-sqlite3';
import { drizzle as libsql } from 'drizzle-orm/libsql';
import * as mysqlCore from 'drizzle-orm/mysql-core';
import { drizzle as mysql } from 'drizzle-orm/mysql2';
import { drizzle as postgres } from 'drizzle-orm/node-postgres';
import * as pgCore from 'drizzle-orm/pg-core';
import { drizzle as postgresJs } from 'drizzle-orm/postgres-js';
import * as sqliteCore from 'drizzle-orm/sqlite-core';
import { tables } from './tables.js';

const DIALECTS = {
  postgres: [postgres, pgCore.pgTable, pgCore.integer, pgCore.text],
  mysql: [mysql, mysqlCore.mysqlTable, mysqlCore.int, mysqlCore.text],
  sqlite: [sqlite, sqliteCore.sqliteTable, sqliteCore.integer, sqliteCore.text],
};

const OTHER_DRIVERS = { 'postgres.js': postgresJs, libsql };

export async function connect({ dialect, url }, driver?: string) {
  const [drizzle, table, integer, text] = DIALECTS[dialect];
  const db = (OTHER_DRIVERS[driver] ?? drizzle)(url);
  const artists = table('hidden_artists', { id: integer(), stage_name: text() });
  const songs = table('hidden_songs', { id: integer(), artist_id: integer(), title: text() });
  const query = async (statement) =>
    dialect === 'sqlite' ? db.run(sql.raw(statement)) : db.execute(sql.raw(statement));
  for (const statement of tables(dialect, 'unique')) await query(statement);
  return {
    addArtist: async (row) => await db.insert(artists).values(row),
    addSong: async (row) => await db.insert(songs).values(row),
    renameArtist: async (id, stage_name) => await db.update(artists).set({ stage_name }).where(eq(artists.id, id)),
    removeArtist: async (id) => await db.delete(artists).where(eq(artists.id, id)),
    query,
    close: () => (dialect === 'sqlite' ? db.$client.close() : db.$client.end()),
  };
}
