import { ConflictException } from '@nestjs/common';
import { INTERNAL_ERROR } from '../support/kit.js';
import {
  ARTIST_REQUIRED,
  BASE_REQUIRED,
  BASE_TAKEN,
  describeAnswers,
  NAME,
  NAME_BLANK,
  NAME_TAKEN,
  NOT_FOUND,
  PAIR_TAKEN,
  RESTRICTED,
  STALE,
  taken,
} from './answers.js';

export function describeConstraints(orm, ormName: string, dialect: string) {
  describeAnswers('constraints', {}, (check) => {
    // A server tells Prisma 7 only the name of the index, and in snake case that does not tell the columns.
    const hasOnlyIndexName = ormName === 'prisma' && dialect !== 'sqlite';
    const unlessUntold = (expected) => (hasOnlyIndexName ? BASE_TAKEN : expected);
    check('a duplicate', () => orm().addArtist({ id: 3, stage_name: NAME }), unlessUntold(NAME_TAKEN));
    check('a duplicate by update', () => orm().renameArtist(2, NAME), unlessUntold(NAME_TAKEN));
    check('a composite key', () => orm().addSong({ id: 2, artist_id: 1, title: 'secret' }), unlessUntold(PAIR_TAKEN));
    check(
      'a primary key',
      () => orm().addArtist({ id: 1, stage_name: 'new' }),
      dialect === 'mysql' ? BASE_TAKEN : unlessUntold(taken(['id', 'Id'])),
    );
    if (ormName === 'prisma') {
      check(
        "an index in Prisma's own naming",
        () => orm().addFan({ id: 2, email: 'secret', clubId: 2, seat: 1 }),
        taken(['email', 'Email']),
      );
      check(
        'a composite one',
        () => orm().addFan({ id: 2, email: 'other', clubId: 1, seat: 1 }),
        taken(['clubId', 'Club id'], ['seat', 'Seat']),
      );
    }
    check(
      'a missing referenced row',
      () => orm().addSong({ id: 2, artist_id: 99, title: 'secret' }),
      dialect === 'sqlite' ? BASE_REQUIRED : ARTIST_REQUIRED,
    );
    check('a row that is still referenced', () => orm().removeArtist(1), RESTRICTED);
    check('a missing value', () => orm().addArtist({ id: 3 }), NAME_BLANK);
    check('a null', () => orm().renameArtist(2, null), NAME_BLANK);
    check(
      'anything else',
      () => orm().query("SELECT 'UNIQUE constraint failed: x.id' FROM hidden_nowhere"),
      INTERNAL_ERROR,
    );
    check(
      'as a cause',
      () =>
        orm()
          .removeArtist(1)
          .catch((cause) => Promise.reject(new Error('outer', { cause }))),
      RESTRICTED,
    );
    check(
      "as the cause of the app's own answer",
      () =>
        orm()
          .removeArtist(1)
          .catch((cause) => Promise.reject(new ConflictException('Mine', { cause }))),
      [409, 'base conflict: Mine'],
    );
    if (!/drizzle|postgres/.test(ormName)) check('not found', () => orm().findArtist(99), NOT_FOUND);
    if (/typeorm|sequelize|mikro/.test(ormName)) check('a stale version', () => orm().saveStale(2), STALE);
  });
}
