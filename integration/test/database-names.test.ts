import { Body, Controller, Param, Post } from '@nestjs/common';
import { Expose } from 'class-transformer';
import { IsOptional } from 'class-validator';
import { databaseErrors } from 'nestjs-rescue/database';
import { before, test } from 'node:test';
import initSqlJs from 'sql.js';
import { describeApp, expect } from './support/kit.js';

class Artist {
  @Expose({ name: 'alias' }) @IsOptional() stageName?: string;
  @Expose({ name: 'mail' }) @IsOptional() emailAddress?: string;
  @Expose({ name: 'web' }) @IsOptional() site?: string;
  @Expose({ name: 'shown', toPlainOnly: true }) @IsOptional() slug?: string;
}

const COLUMNS = ['stageName', 'email_address', 'site', 'slug', 'token'];
let database;
before(async () => {
  database = new (await initSqlJs()).Database();
  database.run(`create table artists (${COLUMNS.map((column) => `${column} unique`)})`);
  database.run(`insert into artists values (${COLUMNS.map(() => 1)})`);
});
const insert = (column) => void database.run(`insert into artists (${column}) values (1)`);

@Controller()
class Artists {
  @Post('dto/:column') create(@Param('column') column: string, @Body() _artist: Artist) {
    insert(column);
  }
  @Post('bare/:column') bare(@Param('column') column: string) {
    insert(column);
  }
}

const options = { mappers: [databaseErrors({ pointers: { site: 'homepage' } })], i18n: { locales: ['en', 'de'] } };

describeApp("a database error's pointer", { controllers: [Artists], options }, (app) => {
  test("is the client's name for the property, unless the option pointers has another", async () => {
    expect(await Promise.all(COLUMNS.map((column) => app.errors(`POST /dto/${column}`, {})))).toEqual([
      [409, 'alias taken: Alias has already been taken'],
      [409, 'mail taken: Mail has already been taken'],
      [409, 'homepage taken: Homepage has already been taken'],
      [409, 'slug taken: Slug has already been taken'],
      [409, 'token taken: Token has already been taken'],
    ]);
    expect(await app.errors('POST /dto/stageName', {}, { 'accept-language': 'de' })).toEqual([
      409,
      'alias taken: Alias ist bereits vergeben',
    ]);
  });

  test('is the column on a route without that DTO', async () => {
    expect(await app.errors('POST /bare/stageName')).toEqual([
      409,
      'stageName taken: Stage name has already been taken',
    ]);
  });
});
