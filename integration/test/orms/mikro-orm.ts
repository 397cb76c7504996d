import { EntitySchema, LockMode, MikroORM } from '@mikro-orm/core';
import { LibSqlDriver } from '@mikro-orm/libsql';
import { MySqlDriver } from '@mikro-orm/mysql';
import { PostgreSqlDriver } from '@mikro-orm/postgresql';

export async function connect({ dialect, url }) {
  const id = () => ({ type: 'number', primary: true, autoincrement: false });
  const Artist = new EntitySchema({
    name: 'HiddenArtists',
    properties: { id: id(), stage_name: { type: 'string', unique: true }, version: { type: 'number', version: true } },
  });
  const Song = new EntitySchema({
    name: 'HiddenSongs',
    properties: { id: id(), artist: { kind: 'm:1', entity: () => Artist }, title: { type: 'string' } },
    uniques: [{ properties: ['artist', 'title'] }],
  });
  const connection =
    dialect === 'sqlite'
      ? { driver: LibSqlDriver, dbName: url }
      : { driver: dialect === 'mysql' ? MySqlDriver : PostgreSqlDriver, clientUrl: url };
  const orm = await MikroORM.init({ ...connection, entities: [Artist, Song] });
  await orm.schema.createSchema();
  const add = (entity, row) => {
    const manager = orm.em.fork();
    manager.create(entity, row);
    return manager.flush();
  };
  return {
    addArtist: (row) => add(Artist, row),
    addSong: ({ artist_id, ...row }) => add(Song, { ...row, artist: artist_id }),
    renameArtist: (id, stage_name) => orm.em.fork().nativeUpdate(Artist, id, { stage_name }),
    removeArtist: (id) => orm.em.fork().nativeDelete(Artist, id),
    findArtist: (id) => orm.em.fork().findOneOrFail(Artist, id),
    saveStale: (id) => orm.em.fork().findOne(Artist, id, { lockMode: LockMode.OPTIMISTIC, lockVersion: 99 }),
    query: (sql) => orm.em.getConnection().execute(sql),
    close: () => orm.close(),
  };
}
