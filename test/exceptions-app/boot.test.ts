import { describe, expect, test } from '@jest/globals';
import { Controller, Get, Injectable } from '@nestjs/common';
import { ErrorRoute, EXCEPTIONS_APP } from 'nestjs-rescue';
import { bootError, PLATFORMS, withApp } from '../support/app.js';
import { Brand, Branded } from './fixtures.js';

describe.each(PLATFORMS)('exceptions apps at boot on %s', (platform) => {
  @Injectable()
  class Counting {
    calls = 0;
    call() {
      return { body: { calls: ++this.calls } };
    }
  }

  test("a class that the app provides is the app's own instance", () =>
    withApp(platform, { providers: [Counting], options: { exceptionsApp: Counting } }, async (app) => {
      await app.get('/nope');
      expect(app.nest.get(Counting).calls).toBe(1);
    }));

  test('the app may provide EXCEPTIONS_APP itself', () =>
    withApp(platform, { providers: [{ provide: EXCEPTIONS_APP, useClass: Counting }] }, async (app) => {
      expect((await app.get('/nope')).json).toEqual({ calls: 1 });
    }));

  test('mistakes stop it', async () => {
    @Controller()
    class Twice {
      @ErrorRoute(404) a() {}
      @ErrorRoute(404) b() {}
    }
    @Controller()
    class Routed {
      @ErrorRoute(404) @Get() a() {}
    }
    expect(await bootError(platform, { controllers: [Twice] })).toBe(
      'Twice.a and Twice.b are both the @ErrorRoute for 404.',
    );
    expect(await bootError(platform, { controllers: [Routed] })).toBe(
      'Routed.a cannot be both an @ErrorRoute and a route with a URL.',
    );
    expect(await bootError(platform, { options: { exceptionsApp: Branded } })).toContain(
      "can't resolve dependencies of the Branded",
    );
    expect(await bootError(platform, { options: { exceptionsApp: Brand as never } })).toBe(
      'nestjs-rescue: Brand has no method call().',
    );
  });
});
