import { ConflictException, Controller, Get, NotFoundException } from '@nestjs/common';
import { PrismaClientKnownRequestError } from '@prisma/client/runtime/client';
import mongoose from 'mongoose';
import { databaseErrors } from 'nestjs-rescue/database';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { tableBelow } from '../../test/support/markdown.js';
import { SERVERS } from './support/database-servers.js';
import { describeApp, expect, INTERNAL_ERROR, ROOT, summary } from './support/kit.js';

let action: () => unknown;
@Controller()
class Actions {
  @Get() async act() {
    await action();
  }
}

async function answer(app, act) {
  action = act;
  const reply = await app.get('/');

  expect(reply.text).not.toMatch(/hidden|secret|insert|constraint/i);
  return summary(reply);
}

const spec = { controllers: [Actions], options: { mappers: [databaseErrors()] } };
const taken = (...entries) => [
  409,
  ...entries.map(([pointer, label]) => `${pointer} taken: ${label} has already been taken`),
];
const NAME_TAKEN = taken(['stage_name', 'Stage name']);
const PAIR_TAKEN = taken(['artist_id', 'Artist id'], ['title', 'Title']);
const NAME_BLANK = [422, "stage_name blank: Stage name can't be blank"];
const BASE_TAKEN = [409, 'base taken: A record with these values already exists'];
const BASE_REQUIRED = [422, 'base required: A referenced record does not exist'];
const ARTIST_REQUIRED = [422, 'artist_id required: Artist id must exist'];
const RESTRICTED = [409, 'base restricted: Other records still refer to this record'];
const NOT_FOUND = [404, 'base not_found: Not Found'];
const STALE = [409, 'base stale: The record has changed in the meantime. Reload it and try again'];

test('the table of codes has the answers that are tested here', () => {
  const rows = tableBelow(readFileSync(join(ROOT, 'docs/codes.md'), 'utf8'), 'Databases');
  expect(rows.map(([code, status, , detail]) => [Number(status), `${code}: ${detail}`])).toEqual(
    [NOT_FOUND, NAME_TAKEN, ARTIST_REQUIRED, RESTRICTED, NAME_BLANK, STALE].map(([status, entry]) => [
      status,
      String(entry).replace(/^\S+ /, ''),
    ]),
  );
});

// A value that reads like the databases' own messages.
const NAME = "secret' for key 'id' (id)=(1) - UNIQUE constraint failed: x.id";

for (const [serverName, start] of Object.entries(SERVERS)) {
  describe(serverName, () => {
    let server;
    before(async () => void (server = await start()));
    after(() => server.stop());

    for (const ormName of ['typeorm', 'sequelize', 'mikro-orm', 'drizzle', 'prisma']) {
      describe(ormName, () => {
        let orm;
        before(async () => {
          orm = await (await import(`./orms/${ormName}.js`)).connect(await server.create(ormName.replace('-', '')));
          await orm.addArtist({ id: 1, stage_name: NAME });
          await orm.addArtist({ id: 2, stage_name: 'other' });
          await orm.addSong({ id: 1, artist_id: 1, title: 'secret' });
        });
        after(() => orm.close());

        describeApp('errors', spec, (app) => {
          const check = (title, act, expected) =>
            test(title, async () => expect(await answer(app, act)).toEqual(expected));
          // A server tells Prisma 7 only the name of the index, and in snake case that does not tell the columns.
          const hasOnlyIndexName = ormName === 'prisma' && serverName !== 'SQLite';
          const unlessUntold = (expected) => (hasOnlyIndexName ? BASE_TAKEN : expected);
          check('a duplicate', () => orm.addArtist({ id: 3, stage_name: NAME }), unlessUntold(NAME_TAKEN));
          check('a duplicate by update', () => orm.renameArtist(2, NAME), unlessUntold(NAME_TAKEN));
          check(
            'a composite key',
            () => orm.addSong({ id: 2, artist_id: 1, title: 'secret' }),
            unlessUntold(PAIR_TAKEN),
          );
          check(
            'a primary key',
            () => orm.addArtist({ id: 1, stage_name: 'new' }),
            serverName === 'MariaDB' ? BASE_TAKEN : unlessUntold(taken(['id', 'Id'])),
          );
          if (ormName === 'prisma') {
            check(
              "an index in Prisma's own naming",
              () => orm.addFan({ id: 2, email: 'secret', clubId: 2, seat: 1 }),
              taken(['email', 'Email']),
            );
            check(
              'a composite one',
              () => orm.addFan({ id: 2, email: 'other', clubId: 1, seat: 1 }),
              taken(['clubId', 'Club id'], ['seat', 'Seat']),
            );
          }
          check(
            'a missing referenced row',
            () => orm.addSong({ id: 2, artist_id: 99, title: 'secret' }),
            serverName === 'SQLite' ? BASE_REQUIRED : ARTIST_REQUIRED,
          );
          check('a row that is still referenced', () => orm.removeArtist(1), RESTRICTED);
          check('a missing value', () => orm.addArtist({ id: 3 }), NAME_BLANK);
          check('a null', () => orm.renameArtist(2, null), NAME_BLANK);
          check(
            'anything else',
            () => orm.query("SELECT 'UNIQUE constraint failed: x.id' FROM hidden_nowhere"),
            INTERNAL_ERROR,
          );
          check(
            'as a cause',
            () => orm.removeArtist(1).catch((cause) => Promise.reject(new Error('outer', { cause }))),
            RESTRICTED,
          );
          check(
            "as the cause of the app's own answer",
            () => orm.removeArtist(1).catch((cause) => Promise.reject(new ConflictException('Mine', { cause }))),
            [409, 'base conflict: Mine'],
          );
          if (ormName !== 'drizzle') check('not found', () => orm.findArtist(99), NOT_FOUND);
          if (ormName !== 'drizzle' && ormName !== 'prisma') check('a stale version', () => orm.saveStale(2), STALE);
        });
      });
    }
  });
}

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
  new mongoose.Schema({ stage_name: { type: String, required: true }, age: { type: Number, min: 0 } }),
);

describeApp('error classes without a server', spec, (app) => {
  const check = (title, act, expected) => test(title, async () => expect(await answer(app, act)).toEqual(expected));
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
  check("the app's own 404", throwing(new NotFoundException('Mine')), [404, 'base not_found: Mine']);
});

describeApp(
  'the option pointers',
  {
    ...spec,
    options: {
      mappers: [
        databaseErrors({ pointers: { tenant_id: false, stage_name: 'artist.stageName', secret_index: 'email' } }),
      ],
    },
  },
  (app) => {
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
    });
  },
);
