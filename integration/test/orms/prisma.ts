import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { PrismaPg } from '@prisma/adapter-pg';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE, run } from '../support/kit.js';
import { tables } from './tables.js';

const ADAPTERS = {
  postgres: (url) => new PrismaPg({ connectionString: url }),
  mysql: (url) => new PrismaMariaDb(url.replace('mysql', 'mariadb')),
  sqlite: (url) => new PrismaBetterSqlite3({ url }),
};

// `stage_name` is optional here, so that the database is the one to refuse a null.
const schema = (dialect) => `
generator client {
  provider = "prisma-client-js"
  output   = "./prisma-${dialect}"
}
datasource db {
  provider = "${dialect.replace('postgres', 'postgresql')}"
}
model Artist {
  id         Int     @id
  stage_name String? @unique
  songs      Song[]
  @@map("hidden_artists")
}
model Fan {
  id     Int    @id
  email  String @unique
  clubId Int
  seat   Int
  @@unique([clubId, seat])
}
model Song {
  id        Int    @id
  artist_id Int
  title     String
  artist    Artist @relation(fields: [artist_id], references: [id])
  @@unique([artist_id, title])
  @@map("hidden_songs")
}
model Member {
  id       Int      @id
  mentorId Int?
  mentor   Member?  @relation("Mentoring", fields: [mentorId], references: [id])
  pupils   Member[] @relation("Mentoring")
  badge    Badge?
  clubs    Club[]
}
model Badge {
  id       Int     @id
  memberId Int?    @unique
  member   Member? @relation(fields: [memberId], references: [id])
}
model Club {
  id      Int      @id
  members Member[]
}`;

const OWN_TABLES = [
  'CREATE TABLE "Fan" (id INTEGER PRIMARY KEY, email VARCHAR(200), "clubId" INTEGER, seat INTEGER)',
  'CREATE UNIQUE INDEX "Fan_email_key" ON "Fan" (email)',
  'CREATE UNIQUE INDEX "Fan_clubId_seat_key" ON "Fan" ("clubId", seat)',
  'CREATE TABLE "Member" (id INTEGER PRIMARY KEY, "mentorId" INTEGER)',
  'CREATE TABLE "Badge" (id INTEGER PRIMARY KEY, "memberId" INTEGER UNIQUE)',
  'CREATE TABLE "Club" (id INTEGER PRIMARY KEY)',
  'CREATE TABLE "_ClubToMember" ("A" INTEGER, "B" INTEGER)',
  ...['Member', 'Badge', 'Club'].map((table) => `INSERT INTO "${table}" (id) VALUES (1)`),
];

const generated = {};

async function generate(dialect) {
  const file = join(PACKAGE, 'dist', `${dialect}.prisma`);
  writeFileSync(file, schema(dialect));
  // No update check and no usage report.
  process.env.CHECKPOINT_DISABLE = '1';
  await run(PACKAGE, ['node_modules/.bin/prisma', 'generate', '--schema', file]);
  return import(join(PACKAGE, 'dist', `prisma-${dialect}`, 'index.js'));
}

export async function connect({ dialect, url }) {
  const { PrismaClient } = await (generated[dialect] ??= generate(dialect));
  const prisma = new PrismaClient({ adapter: ADAPTERS[dialect](url) });
  const quoted = OWN_TABLES.map((statement) => (dialect === 'mysql' ? statement.replaceAll('"', '`') : statement));
  for (const statement of [...tables(dialect, 'key'), ...quoted]) await prisma.$executeRawUnsafe(statement);
  await prisma.fan.create({ data: { id: 1, email: 'secret', clubId: 1, seat: 1 } });
  return {
    client: prisma,
    addFan: (data) => prisma.fan.create({ data }),
    addArtist: (data) => prisma.artist.create({ data }),
    addSong: (data) => prisma.song.create({ data }),
    renameArtist: (id, stage_name) => prisma.artist.update({ where: { id }, data: { stage_name } }),
    removeArtist: (id) => prisma.artist.delete({ where: { id } }),
    findArtist: (id) => prisma.artist.findUniqueOrThrow({ where: { id } }),
    query: (sql) => prisma.$executeRawUnsafe(sql),
    transaction: (work) =>
      prisma.$transaction((client) => work((sql) => client.$executeRawUnsafe(sql)), {
        maxWait: 60_000,
        timeout: 60_000,
      }),
    close: () => prisma.$disconnect(),
  };
}
