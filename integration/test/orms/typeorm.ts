import { DataSource, EntitySchema } from 'typeorm';

const id = { type: Number, primary: true };
const Artist = new EntitySchema({
  name: 'hidden_artists',
  columns: { id, stage_name: { type: String, length: 200, unique: true }, version: { type: Number, version: true } },
});
const Song = new EntitySchema({
  name: 'hidden_songs',
  columns: { id, artist_id: { type: Number }, title: { type: String } },
  relations: { artist: { type: 'many-to-one', target: 'hidden_artists', joinColumn: { name: 'artist_id' } } },
  uniques: [{ columns: ['artist_id', 'title'] }],
});

export async function connect({ dialect, url }) {
  const connection =
    dialect === 'sqlite'
      ? { type: 'better-sqlite3', database: url }
      : { type: dialect === 'mysql' ? 'mariadb' : dialect, url };
  const source = await new DataSource({ ...connection, entities: [Artist, Song], synchronize: true }).initialize();
  return {
    addArtist: (row) => source.manager.insert(Artist, row),
    addSong: (row) => source.manager.insert(Song, row),
    renameArtist: (id, stage_name) => source.manager.update(Artist, id, { stage_name }),
    removeArtist: (id) => source.manager.delete(Artist, id),
    findArtist: (id) => source.manager.findOneByOrFail(Artist, { id }),
    saveStale: (id) => source.manager.findOne(Artist, { where: { id }, lock: { mode: 'optimistic', version: 99 } }),
    query: (sql) => source.query(sql),
    transaction: (work) => source.transaction((manager) => work((sql) => manager.query(sql))),
    close: () => source.destroy(),
  };
}
