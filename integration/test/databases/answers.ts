import { Controller, Get } from '@nestjs/common';
import { databaseErrors } from 'nestjs-rescue/database';
import { test } from 'node:test';
import { describeApp, expect, summary } from '../support/kit.js';

let action: () => unknown;
@Controller()
class Actions {
  @Get() async act() {
    await action();
  }
}

export async function answer(app, act) {
  action = act;
  const reply = await app.get('/');

  expect(reply.text).not.toMatch(/hidden|secret|insert|constraint/i);
  return summary(reply);
}

/** `check` tests the answer to what `act` throws. */
export function describeAnswers(title: string, options: object, tests: (check, app) => void) {
  describeApp(title, { controllers: [Actions], options: { mappers: [databaseErrors(options)] } }, (app) =>
    tests((name, act, expected) => test(name, async () => expect(await answer(app, act)).toEqual(expected)), app),
  );
}

// A value that reads like the databases' own messages.
export const NAME = `secret' for key 'id' (id)=(1) "a" - UNIQUE constraint failed: x.id`;

export async function seeded(orm) {
  await orm.addArtist({ id: 1, stage_name: NAME });
  await orm.addArtist({ id: 2, stage_name: 'other' });
  await orm.addSong({ id: 1, artist_id: 1, title: 'secret' });
  return orm;
}

export const taken = (...entries) => [
  409,
  ...entries.map(([pointer, label]) => `${pointer} taken: ${label} has already been taken`),
];
export const NAME_TAKEN = taken(['stage_name', 'Stage name']);
export const PAIR_TAKEN = taken(['artist_id', 'Artist id'], ['title', 'Title']);
export const NAME_BLANK = [422, "stage_name blank: Stage name can't be blank"];
export const BASE_TAKEN = [409, 'base taken: A record with these values already exists'];
export const BASE_REQUIRED = [422, 'base required: A referenced record does not exist'];
export const ARTIST_REQUIRED = [422, 'artist_id required: Artist id must exist'];
export const RESTRICTED = [409, 'base restricted: Other records still refer to this record'];
export const NOT_FOUND = [404, 'base not_found: Not Found'];
export const STALE = [409, 'base stale: The record has changed in the meantime. Reload it and try again'];
export const invalid = (pointer, label) => [422, `${pointer} invalid: ${label} is invalid`];
export const tooLong = (pointer) => [422, `${pointer} too_long: A value is too long`];
export const INVALID = invalid('base', 'Request');
export const CONFLICT = [409, 'base conflict: Conflict'];
