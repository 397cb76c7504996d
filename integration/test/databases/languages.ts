import { after, before, describe, test } from 'node:test';
import { ORMS } from '../orms/index.js';
import { LOCALES } from '../support/database-servers.js';
import { expect } from '../support/kit.js';
import {
  ARTIST_REQUIRED,
  BASE_TAKEN,
  describeAnswers,
  NAME,
  NAME_TAKEN,
  RESTRICTED,
  seeded,
  tooLong,
} from './answers.js';

// Kysely hands on pg's error as it is, with no SQL that could tell the side. MikroORM and Prisma change the error.
const ormsFor = (locale) =>
  /^(de|fr|ja|ru|ko)/.test(locale) ? ['kysely', 'postgres.js', 'mikro-orm', 'prisma'] : ['kysely'];

export function describeLanguages(server) {
  describeAnswers('lc_messages', { invalidValues: true }, (check, app) => {
    for (const locale of LOCALES) {
      for (const ormName of ormsFor(locale)) {
        describe(`${locale} through ${ormName}`, () => {
          let orm;
          before(async () => {
            const name = `${locale}_${ormName}_${app.platform}`.toLowerCase().replace(/\W/g, '');
            orm = await seeded(await ORMS.postgres[ormName](await server().create(name, locale)));
            await orm.query(
              'CREATE TABLE hidden_staff (id INTEGER PRIMARY KEY, boss_id INTEGER REFERENCES hidden_staff)',
            );
            await orm.query('INSERT INTO hidden_staff VALUES (1, NULL), (2, 1)');
          });
          after(() => orm.close());

          test('is not English', async () => {
            const { message } = await orm.query('SELECT 1 / 0').catch((error) => error);
            expect(message).not.toMatch(/division by zero/);
          });
          check('a missing row', () => orm.addSong({ id: 2, artist_id: 99, title: NAME }), ARTIST_REQUIRED);
          check('a delete of a referenced row', () => orm.removeArtist(1), RESTRICTED);
          // The statement's verb and the table are the same for both sides here.
          const update = (change) => () => orm.query(`UPDATE "hidden_staff" SET ${change} WHERE id = 1`);
          check('a new key for a referenced row', update('id = 5'), RESTRICTED);
          check('an update to a missing row', update('boss_id = 5'), [422, 'boss_id required: Boss id must exist']);
          check('a duplicate', () => orm.renameArtist(2, NAME), ormName === 'prisma' ? BASE_TAKEN : NAME_TAKEN);
          check('too long', () => orm.renameArtist(2, 'secret'.repeat(50)), tooLong('base'));
        });
      }
    }
  });
}
