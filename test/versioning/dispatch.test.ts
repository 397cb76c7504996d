import { expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import fastify from 'fastify';
import { ApiVersion } from 'nestjs-rescue';
import { describeApp, withApp } from '../support/app.js';
import { Users, UsersV2, as } from './fixtures.js';

@Controller('songs')
class Songs {
  edition = 1;
  @Get() list() {
    return `songs ${this.edition}`;
  }
}
@Controller('songs')
@ApiVersion(3)
class SongsV3 extends Songs {
  override edition = 3;
}

for (const controllers of [
  [Users, UsersV2, Songs, SongsV3],
  [SongsV3, Songs, UsersV2, Users],
]) {
  describeApp(`versions with ${controllers[0].name} first`, { controllers }, (app) => {
    const served = (path, versions) =>
      Promise.all(versions.map(async (version) => (await app.get(path, as(version))).text));

    test('a handler serves its version and later ones, until a higher one is declared', async () => {
      expect(await served('/users', [undefined, '', '1', '2', 'v2', 'V2', '2.0', '3', '4', '99'])).toEqual(
        [1, 1, 1, 2, 2, 2, 2, 2, 4, 4].map((n) => `list ${n}`),
      );
      expect(await served('/users/new', ['2', '4', '5'])).toEqual(['new 2', 'new 2', 'new 5']);
    });

    test('the names of path parameters do not matter', async () => {
      expect(await served('/users/id/7', ['1', '2'])).toEqual(['show 1 7', 'show 2 7']);
    });

    test('each path of a handler is decided by itself', async () => {
      expect(await served('/people', ['1', '4'])).toEqual(['list 1', 'list 1']);
    });

    test('an inherited handler has the version of its controller', async () => {
      expect(await served('/songs', ['2', '3'])).toEqual(['songs 1', 'songs 3']);
    });

    test('other routes ignore the header', async () => {
      const { text, headers } = await app.get('/users/old', as('junk'));
      expect([text, headers['api-version'], headers.vary]).toEqual(['old', undefined, undefined]);
      expect((await app.get('/nope', as('junk'))).status).toBe(404);
    });

    test('the parameter', async () => {
      expect(await served('/users/asked', [undefined, 'v7'])).toEqual(['{"version":1}', '{"version":7}']);
    });

    test.each(['junk', '0', '-1', '2.1', '2, 3', '1e3', '9'.repeat(30)])('%s is no version', async (version) => {
      for (const path of ['/users', '/users/new', '/users/asked']) {
        const { json, headers } = await app.get(path, as(version));
        expect(json.errors).toEqual([
          {
            status: 400,
            pointer: 'Api-Version',
            location: 'header',
            code: 'invalid_api_version',
            detail: 'Api-Version must be a version number, such as 1',
          },
        ]);
        expect(headers.vary).toBe('Api-Version, Accept');
      }
    });

    test('a route that starts later names its first version', async () => {
      expect(await app.errors('GET /users/new')).toEqual([
        404,
        'base not_found: GET /users/new is available from version 2',
      ]);
    });

    test('responses say the version, errors too', async () => {
      const replies = [
        await app.get('/users', as('v3')),
        await app.get('/users/new', as('3')),
        await app.send('HEAD /users', undefined, as('3')),
        await app.send('POST /users', {}, as('3')),
        await app.send('POST /users', '{', as('3')),
      ];
      expect(replies.map(({ status, headers }) => [status, headers['api-version'], headers.vary])).toEqual([
        [200, '3', 'Api-Version'],
        [200, '3', 'Cookie, Api-Version'],
        [200, '3', 'Api-Version'],
        [409, '3', 'Api-Version, Accept'],
        [400, '3', 'Api-Version, Accept'],
      ]);
    });
  });
}

test('each host has its own versions on Express', () => {
  @Controller({ host: ':tenant.example.com' })
  class Tenant {
    @Get() one() {
      return 'tenant 1';
    }
    @Get() @ApiVersion(2) two() {
      return 'tenant 2';
    }
  }
  @Controller({ host: 'example.com' })
  class Main {
    @Get() one() {
      return 'main 1';
    }
  }
  return withApp('express', { controllers: [Tenant, Main] }, async (app) => {
    const at = async (host) => (await app.get('/', { host, ...as('2') })).text;
    expect([await at('a.example.com'), await at('example.com')]).toEqual(['tenant 2', 'main 1']);
  });
});

test("an app's own Fastify instance", () =>
  withApp('fastify', { controllers: [Users, UsersV2], adapter: new FastifyAdapter(fastify()) }, async (app) => {
    expect([(await app.get('/users')).text, (await app.get('/users', as('3'))).text]).toEqual(['list 1', 'list 2']);
  }));
