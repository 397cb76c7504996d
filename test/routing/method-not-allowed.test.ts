import { expect, test } from '@jest/globals';
import { Controller, Delete, Get, NotFoundException, Post, Put } from '@nestjs/common';
import { pathMatcher } from '../../src/routing/path-matcher.js';
import { describeApp, withApp } from '../support/app.js';

@Controller('songs')
class Songs {
  @Post() create() {}
  @Put('new') draft() {}
  @Get(':id') show() {
    throw new NotFoundException();
  }
  @Delete(':id') remove() {}
}

@Controller({ path: 'admin', host: 'admin.example.com' })
class Admin {
  @Get() home() {}
}

const spec = { controllers: [Songs, Admin], setup: (nest) => nest.setGlobalPrefix('api') };

describeApp('methodNotAllowed', { ...spec, options: { methodNotAllowed: true } }, (app) => {
  test.each([
    ['GET /api/songs?a=1', 405, 'POST'],
    ['HEAD /api/songs', 405, 'POST'],
    ['POST /api/songs/1', 405, 'DELETE, GET, HEAD'],
    ['POST /api/songs/new', 405, 'DELETE, GET, HEAD, PUT'],
    ['GET /api/songs/1', 404, undefined],
    ['GET /songs', 404, undefined],
    ['POST /api/songs/1/2', 404, undefined],
    ['POST /api/admin', 404, undefined],
  ])('%s is %s', async (line, expected, allow) => {
    const { status, headers } = await app.send(line);
    expect([status, headers.allow]).toEqual([expected, allow]);
  });

  test("has the envelope, and knows a route's host", async () => {
    expect(await app.errors('POST /api/admin', undefined, { host: 'admin.example.com' })).toEqual([
      405,
      'base method_not_allowed: Method Not Allowed',
    ]);
  });
});

const native = {
  ...spec,
  options: { methodNotAllowed: true, nativeErrors: true },
  setup: (nest) => nest.setGlobalPrefix('api', { exclude: ['songs/new'] }),
};

describeApp('with nativeErrors', native, (app) => {
  test.each([
    ['/api/songs', 'POST'],
    ['/songs/new', 'PUT'],
  ])("the 405 of %s has Nest's body", async (path, allow) => {
    const { json, headers } = await app.get(path);
    expect([json, headers.allow]).toEqual([{ statusCode: 405, message: 'Method Not Allowed' }, allow]);
  });

  test('an unknown path outside the prefix is answered as without the module', async () => {
    const answer = async (of) => (await of.get('/nope')).text;
    expect(await answer(app)).toBe(await withApp(app.platform, { ...native, options: null }, answer));
  });
});

describeApp('without the option', spec, (app) => {
  test('a wrong method is a 404', async () => {
    expect((await app.get('/api/songs')).status).toBe(404);
  });
});

test.each([
  ['/', ['/'], ['/a']],
  ['/a{/:id}', ['/a', '/a/1', '/A/1/'], ['/a/1/2', '/ab']],
  ['/a/:id?', ['/a', '/a/1'], ['/a/1/2']],
  ['/a/:id(\\d+)', ['/a/1'], ['/a']],
  ['/a/:from-:to.xml', ['/a/1-2.xml', '/a/1-2-3.xml'], ['/a/1.xml', '/a/-2.xml', '/a/1-.xml', '/a/1-2']],
  ['/a/*rest', ['/a/1', '/a/1/2'], ['/a', '/b/1']],
  ['/a/*rest/edit', ['/a/1/edit', '/a/1/2/edit'], ['/a/edit', '/a/1/2']],
  ['/a{/*rest}', ['/a', '/a/1/2'], ['/b']],
])('the pattern %s', (pattern, fitting, others) => {
  const match = pathMatcher([{ paths: [pattern] } as never]);
  expect([...fitting, ...others].filter((path) => match(path).length > 0)).toEqual(fitting);
});
