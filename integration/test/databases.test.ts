// One file, so that each server starts once. The topics are in databases/.
import { createClient } from '@libsql/client';
import Sqlite from 'better-sqlite3';
import { join } from 'node:path';
import { after, before, describe } from 'node:test';
import { CONFLICT, describeAnswers, NAME_TAKEN, seeded } from './databases/answers.js';
import { describeConstraints } from './databases/constraints.js';
import { describeInvalidValues } from './databases/invalid-values.js';
import { describeLanguages } from './databases/languages.js';
import { startLibsql, WORDINGS } from './databases/libsql-server.js';
import { describePrisma } from './databases/prisma.js';
import * as drizzle from './orms/drizzle.js';
import { ORMS } from './orms/index.js';
import { SERVERS } from './support/database-servers.js';
import { folder } from './support/kit.js';

for (const [serverName, dialect] of Object.entries({ PostgreSQL: 'postgres', MariaDB: 'mysql', SQLite: 'sqlite' })) {
  describe(serverName, () => {
    let server;
    before(async () => void (server = await SERVERS[serverName]()));
    after(() => server.stop());

    for (const [ormName, connect] of Object.entries(ORMS[dialect])) {
      describe(ormName, () => {
        let orm;
        before(async () => void (orm = await seeded(await connect(await server.create(ormName.replace(/\W/g, '_'))))));
        after(() => orm.close());

        describeConstraints(() => orm, ormName, dialect);
        describeInvalidValues(() => orm, ormName, dialect);
        if (ormName === 'prisma') describePrisma(() => orm, dialect);
      });
    }
    if (dialect === 'postgres') describeLanguages(() => server);
  });
}

describeAnswers("SQLite's write-ahead log", { invalidValues: true }, (check) => {
  const writeAfterAnother = () => {
    const path = join(folder(), 'wal.db');
    const [mine, other] = [new Sqlite(path), new Sqlite(path)];
    try {
      mine.exec('PRAGMA journal_mode = WAL; CREATE TABLE hidden (id); BEGIN; SELECT * FROM hidden');
      other.exec('INSERT INTO hidden VALUES (1)');
      mine.exec('INSERT INTO hidden VALUES (2)');
    } finally {
      mine.close();
      other.close();
    }
  };
  check('a write to an outdated snapshot', writeAfterAnother, CONFLICT);
});

for (const [role, wording] of Object.entries(WORDINGS)) {
  describe(`a remote libsql ${role}`, () => {
    let server, orm;
    before(async () => {
      server = await startLibsql(wording);
      orm = await seeded(await drizzle.connect({ dialect: 'sqlite', url: server.url }, 'libsql'));
    });
    after(() => {
      orm.close();
      server.stop();
    });

    describeConstraints(() => orm, 'drizzle', 'sqlite');
    describeInvalidValues(() => orm, 'drizzle', 'sqlite');
    describeAnswers('the client alone', {}, (check) => {
      const sql = "INSERT INTO hidden_artists VALUES (3, 'other')";
      check('a duplicate', () => createClient({ url: server.url }).execute(sql), NAME_TAKEN);
    });
  });
}
