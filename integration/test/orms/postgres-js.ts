import postgres from 'postgres';
import { tables } from './tables.js';

export async function connect({ dialect, url }) {
  const sql = postgres(url);
  for (const statement of tables(dialect, 'unique')) await sql.unsafe(statement);
  return {
    addArtist: async (row) => await sql`INSERT INTO hidden_artists ${sql(row)}`,
    addSong: async (row) => await sql`INSERT INTO hidden_songs ${sql(row)}`,
    renameArtist: async (id, name) => await sql`UPDATE hidden_artists SET stage_name = ${name} WHERE id = ${id}`,
    removeArtist: async (id) => await sql`DELETE FROM hidden_artists WHERE id = ${id}`,
    query: async (statement) => await sql.unsafe(statement),
    close: () => sql.end(),
  };
}
