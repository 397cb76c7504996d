import { describe, expect, test } from '@jest/globals';
import { Controller, Get, UnauthorizedException, Version, VersioningType } from '@nestjs/common';
import { ApiVersion } from 'nestjs-rescue';
import { bootError, PLATFORMS, withApp } from '../support/app.js';
import { Users, UsersV2, as } from './fixtures.js';

describe.each(PLATFORMS)('versioning at boot on %s', (platform) => {
  @Controller('users')
  class Rival {
    @Get() @ApiVersion(2) all() {}
  }
  @Controller('native')
  class Native {
    @Get() @Version('1') one() {
      return 'one';
    }
    @Get() @Version('2') two() {
      return 'two';
    }
  }
  const enable = (app) => app.enableVersioning({ type: VersioningType.URI });

  test('two claims on one version stop it', async () => {
    expect(await bootError(platform, { controllers: [UsersV2, Rival] })).toBe(
      'UsersV2.list and Rival.all both claim version 2 of GET /users.',
    );
  });

  test("Nest's own versioning is left alone, but does not mix", async () => {
    expect(
      await withApp(
        platform,
        { controllers: [Native], setup: enable },
        async (app) => (await app.get('/v2/native')).text,
      ),
    ).toBe('two');
    expect(await bootError(platform, { controllers: [Rival], setup: enable })).toContain(
      "Rival.all has @ApiVersion(2), which cannot be mixed with Nest's own",
    );
    expect(await bootError(platform, { controllers: [Rival, Native] })).toContain('cannot be mixed');
  });

  test("a controller's middleware runs for every version that it serves", () => {
    const configure = (consumer) =>
      consumer
        .apply(() => {
          throw new UnauthorizedException();
        })
        .forRoutes(UsersV2);
    return withApp(platform, { controllers: [Users, UsersV2], configure }, async (app) => {
      for (const version of ['2', '3', '4', '9']) expect((await app.get('/users', as(version))).status).toBe(401);
    });
  });
});

test('a version is a whole number from 1', () => {
  expect(() => ApiVersion(1.5)).toThrow('@ApiVersion(1.5): a version is a whole number from 1.');
});
