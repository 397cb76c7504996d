import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { Controller, Get, NotFoundException, Param } from '@nestjs/common';
import { ApplicationError, NativeErrors, Rescue } from 'nestjs-rescue';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { describeApp } from '../support/app.js';

class Moved extends Error {}
class Soft extends Error {}

const THROWN = {
  bug: new TypeError('secret'),
  several: new ApplicationError({ status: 409, code: 'taken', errors: ['Also', { code: 'stale' }] }),
  teapot: new ApplicationError({ status: 418 }),
  moved: new Moved(),
  soft: new Soft(),
};

@Controller()
@Rescue(Moved, { with: (_error, context) => context.redirect('/elsewhere') })
@Rescue(Soft, { with: () => ({ soft: true }), status: 402 })
class Songs {
  @Get('native') @NativeErrors() native() {
    throw new NotFoundException();
  }
  @Get('throw/:name') show(@Param('name') name: string) {
    throw THROWN[name];
  }
}

const exceptionsApp = async ({ status }) => (status === 418 ? { status: 400, body: '' } : undefined);

describeApp('the diagnostics channel', { options: { exceptionsApp }, controllers: [Songs] }, (app) => {
  const messages = [];
  const listen = (message) => messages.push(message);
  beforeEach(() => subscribe('nestjs-rescue:error', listen));
  afterEach(() => void unsubscribe('nestjs-rescue:error', listen));

  const published = async (path) => {
    await app.get(path, { 'x-request-id': 'r1' });
    return messages.splice(0);
  };

  test.each([
    ['bug', 500, ['internal_server_error']],
    ['several', 409, ['taken', 'stale']],
    ['teapot', 400, ['im_a_teapot']],
    ['soft', 402, []],
  ])('has one message for %s, with the status that was sent', async (name, status, codes) => {
    expect(await published(`/throw/${name}`)).toEqual([
      { error: THROWN[name], status, codes, route: 'Songs.show', transport: 'http', requestId: 'r1' },
    ]);
  });

  test("has unknown routes and Nest's own answers, and no redirect", async () => {
    expect(await published('/nope')).toMatchObject([{ status: 404, codes: ['not_found'], route: undefined }]);
    expect(await published('/native')).toMatchObject([{ status: 404, codes: [], route: 'Songs.native' }]);
    expect(await published('/throw/moved')).toEqual([]);
  });
});
