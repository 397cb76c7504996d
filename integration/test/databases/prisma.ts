import {
  ARTIST_REQUIRED,
  BASE_REQUIRED,
  BASE_TAKEN,
  describeAnswers,
  NAME_BLANK,
  NOT_FOUND,
  RESTRICTED,
  taken,
} from './answers.js';

export function describePrisma(orm, dialect: string) {
  const connect = (id) => ({ connect: { id } });
  const create = (model, data) => () => orm().client[model].create({ data: { id: 7, ...data } });
  const update = (model, id, data) => () => orm().client[model].update({ where: { id }, data });

  describeAnswers('connect', {}, (check) => {
    check('to a missing row, on create', create('song', { title: 'secret', artist: connect(99) }), BASE_REQUIRED);
    for (const [model, field] of [
      ['song', 'artist'],
      ['artist', 'songs'],
      ['member', 'badge'],
      ['badge', 'member'],
      ['member', 'clubs'],
      ['member', 'mentor'],
    ]) {
      check(`${model}.${field} to a missing row`, update(model, 1, { [field]: connect(99) }), BASE_REQUIRED);
      check(`${model}.${field} of a missing row`, update(model, 99, { [field]: connect(1) }), NOT_FOUND);
    }
  });

  describeAnswers('a relation in pointers', { pointers: { ArtistToSong: 'artist_id' } }, (check) => {
    check('to one', update('song', 1, { artist: connect(99) }), ARTIST_REQUIRED);
    check('to many', update('artist', 1, { songs: connect(99) }), ARTIST_REQUIRED);
  });

  describeAnswers('raw queries', {}, (check) => {
    const raw = (sql) => () => orm().query(dialect === 'mysql' ? sql.replaceAll('"', '`') : sql);
    // MariaDB does not name the table, without which the index's name cannot be read.
    const emailTaken = dialect === 'mysql' ? BASE_TAKEN : taken(['email', 'Email']);
    check('a duplicate', raw(`INSERT INTO "Fan" (id, email) VALUES (2, 'secret')`), emailTaken);
    check('a null', raw('INSERT INTO hidden_artists VALUES (3, NULL)'), NAME_BLANK);
    check('a row that is still referenced', raw('DELETE FROM hidden_artists'), RESTRICTED);
    // Nothing tells which side of SQLite's foreign key has failed.
    const missing = dialect === 'sqlite' ? RESTRICTED : ARTIST_REQUIRED;
    check('a missing referenced row', raw("INSERT INTO hidden_songs VALUES (2, 99, 'secret')"), missing);
  });
}
