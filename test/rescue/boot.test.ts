import { describe, expect, test } from '@jest/globals';
import { Controller, Get, Injectable } from '@nestjs/common';
import { Rescue } from 'nestjs-rescue';
import { bootError, PLATFORMS, withApp } from '../support/app.js';
import { Missing, errors } from './fixtures.js';

describe.each(PLATFORMS)('@Rescue at boot on %s', (platform) => {
  @Controller()
  @Rescue(Missing, { with: 'onMising' })
  class Typo {
    onMissing() {}
  }
  @Controller()
  class OnRoute {
    @Rescue(Missing) @Get() list() {}
  }
  @Controller()
  @Rescue(undefined, { status: 404 })
  class Undefined {}
  @Controller()
  @Rescue(Missing, { status: 404, cod: 'x' } as never)
  class Misspelt {}
  @Injectable()
  @Rescue(Missing, { with: 'nope' })
  class Service {}

  test.each([
    [{ controllers: [Typo] }, '@Rescue(Missing) on Typo: Typo has no method "onMising". Did you mean "onMissing"?'],
    [{ controllers: [OnRoute] }, '@Rescue(Missing) on OnRoute.list: it cannot be on a route method.'],
    [{ controllers: [Undefined] }, 'A circular import can leave a class undefined.'],
    [{ controllers: [Misspelt] }, '@Rescue(Missing) on Misspelt: option "cod" is unknown. Did you mean "code"?'],
    [{ providers: [Service] }, 'Service has no method "nope".'],
  ])('mistake %# stops it', async (spec, message) => {
    expect(await bootError(platform, spec)).toContain(message);
  });

  test('an unreachable handler is a warning', async () => {
    @Controller()
    class Hidden {
      @Rescue(errors.VeryMissing) narrow() {}
      @Rescue('Missing') wide() {}
    }
    expect(await withApp(platform, { controllers: [Hidden] }, (app) => app.bootWarnings)).toEqual([
      'warn @Rescue(VeryMissing) on Hidden.narrow can never be reached: @Rescue(Missing) on Hidden.wide is lower in the source and matches first.',
    ]);
  });
});
