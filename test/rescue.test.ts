import { describe, expect, test } from '@jest/globals';
import {
  ConflictException,
  Controller,
  Get,
  Injectable,
  Param,
  Query,
  Scope,
  SetMetadata,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { Rescuable, Rescue, type RescueContext } from 'nestjs-rescue';
import { bootError, describeApp, PLATFORMS, withApp } from './support/app.js';
import { INTERNAL_ERROR } from './support/http.js';

const named = (name, Base = Error) => ({ [name]: class extends Base {} })[name];
const Missing = named('Missing');
const errors = Object.fromEntries(
  [
    Missing,
    named('VeryMissing', Missing as never),
    ...[
      'Locked',
      'ByName',
      'ByFunction',
      'Returned',
      'Thrown',
      'Declined',
      'Redirected',
      'Back',
      'Direct',
      'Scalar',
      'Broken',
      'Both',
      'Reasoned',
    ].map((name) => named(name)),
  ].map((type) => [type.name, type]),
);
const miss = () => {
  throw new Missing();
};

abstract class Base {
  @Rescue(Missing, { status: 404 }) missing(error) {
    return { by: this.constructor.name, error: error.constructor.name };
  }
  @Get('guard') @UseGuards({ canActivate: miss }) guard() {}
  @Get('pipe') pipe(@Query('a', { transform: miss }) _a) {}
  @Get('interceptor') @UseInterceptors({ intercept: miss }) interceptor() {}
  @Get('cause') cause() {
    throw new Error('outer', { cause: new Error('middle', { cause: new Missing() }) });
  }
  @Get('http') http() {
    throw new ConflictException();
  }
  @Get(':name') raise(@Param('name') name: string) {
    throw Object.assign(new errors[name]('secret'), name === 'Reasoned' && { reason: 'Because', param: 'key' });
  }
}

@Controller('songs')
@Rescue([errors.Locked, errors.Both], { status: 409 })
@Rescue([errors.Locked, errors.Reasoned], { status: 423, code: 'locked' })
@Rescue(['NoSuchClass', 'ByName'], { with: 'byName', status: 'gone' })
@Rescue([errors.ByFunction, errors.Scalar], {
  with() {
    return { by: this.constructor.name };
  },
  status: 400,
})
class Songs extends Base {
  @Rescue(errors.VeryMissing, { status: 410 }) async gone() {
    return { gone: true };
  }
  @Rescue(errors.Returned) returned() {
    return new Missing();
  }
  @Rescue(errors.Thrown) async thrown() {
    throw new ConflictException('Translated');
  }
  @Rescue(errors.Declined) declined() {}
  @Rescue(errors.Redirected) redirected(_error, context: RescueContext) {
    context.redirect('/prix d’été\r\nX: 1', 303);
  }
  @Rescue(errors.Back) back(_error, context: RescueContext) {
    context.redirectBack('/home');
  }
  @Rescue(errors.Direct) direct(_error, { request, response }: RescueContext) {
    response.status(402).send({ url: request.url });
  }
  @Rescue(errors.Scalar, { status: 200 }) scalar() {
    return '<b>';
  }
  @Rescue(errors.Broken) broken() {
    throw new TypeError('handler bug');
  }
  @Rescue(ConflictException) ownStatus() {
    return { own: true };
  }
  byName() {
    return { named: true };
  }
}
@Controller('albums')
class Albums extends Base {}

@Controller({ path: 'scoped', scope: Scope.REQUEST })
class Scoped {
  id: string;
  @Get(':id') async raise(@Param('id') id: string) {
    this.id = id;
    await new Promise(setImmediate);
    miss();
  }
  @Rescue(Missing, { status: 404 }) missing() {
    return { id: this.id };
  }
}

const reported = [];

describeApp(
  '@Rescue',
  { controllers: [Songs, Albums, Scoped], options: { reporters: [(error) => reported.push(error)] } },
  (app) => {
    const answer = async (path, headers?) => {
      const { status, json } = await app.get(path, headers);
      return [status, json];
    };

    test.each(['guard', 'pipe', 'interceptor', 'Missing', 'cause'])(
      'covers %s, with the controller as this',
      async (place) => {
        expect(await answer(`/albums/${place}`)).toEqual([404, { by: 'Albums', error: 'Missing' }]);
      },
    );

    test.each([
      ['/songs/VeryMissing', 410, { gone: true }],
      ['/albums/VeryMissing', 404, { by: 'Albums', error: 'VeryMissing' }],
      ['/songs/ByName', 410, { named: true }],
      ['/songs/ByFunction', 400, { by: 'Songs' }],
      ['/songs/Scalar', 200, '<b>'],
      ['/songs/http', 409, { own: true }],
      ['/songs/Direct', 402, { url: '/songs/Direct' }],
    ])('%s answers %i', async (path, status, body) => {
      expect(await answer(path)).toEqual([status, body]);
      expect(app.logs).toEqual([expect.stringMatching(/^debug GET \S+ \d+ \(request \S+\): rescued \w+$/)]);
    });

    test.each([
      ['/songs/Locked', [423, 'base locked: Locked']],
      ['/songs/Both', [409, 'base conflict: Conflict']],
      ['/songs/Reasoned', [423, 'key locked: Because']],
      ['/albums/Locked', INTERNAL_ERROR],
      ['/songs/Returned', INTERNAL_ERROR],
      ['/songs/Thrown', [409, 'base conflict: Translated']],
      ['/songs/Declined', INTERNAL_ERROR],
    ])('%s answers in the envelope', async (path, expected) => {
      expect(await app.errors(`GET ${path}`)).toEqual(expected);
    });

    test("a handler's own bug is what gets reported", async () => {
      reported.length = 0;
      await app.get('/songs/Missing');
      await app.get('/songs/Broken');
      expect(reported.map((error) => error.message)).toEqual(['handler bug']);
    });

    test('a request-scoped controller is the one that threw', async () => {
      expect(await Promise.all([answer('/scoped/a'), answer('/scoped/b')])).toEqual([
        [404, { id: 'a' }],
        [404, { id: 'b' }],
      ]);
    });

    test('redirect keeps its URL one header', async () => {
      const { status, headers } = await app.get('/songs/Redirected');
      expect([status, headers.location]).toEqual([303, '/prix%20d%E2%80%99%C3%A9t%C3%A9%0D%0AX:%201']);
    });

    test('redirectBack follows only a same-origin Referer', async () => {
      const origin = `http://127.0.0.1:${app.port}`;
      const target = async (referer?) => (await app.get('/songs/Back', referer && { referer })).headers.location;
      expect(await target(`${origin}/cart?a=1`)).toBe(`${origin}/cart?a=1`);
      for (const referer of [
        undefined,
        'https://other.example/',
        '//other.example',
        '/\\other.example',
        `${origin}@other.example/`,
        'http://127.0.0.1:1/',
        `blob:${origin}/x`,
        'javascript:1',
        'http://[',
      ]) {
        expect(await target(referer)).toBe('/home');
      }
    });

    test('nothing here is unreachable', () => {
      expect(app.bootWarnings).toEqual([]);
    });
  },
);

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

describe('@Rescuable', () => {
  @Rescue(errors.Locked, { status: 423, detail: 'Later' })
  class Quotes {
    fallback = 'cached';
    @Rescuable() @SetMetadata('job', 'daily') now(error?) {
      if (error) throw error;
      return 'fresh';
    }
    @Rescuable() async later(error) {
      throw error;
    }
    @Rescue(Missing) cached() {
      return this.fallback;
    }
    @Rescue(errors.Declined) swallow() {}
    @Rescue(errors.Returned) translate() {
      return new Missing('translated');
    }
  }
  const quotes = new Quotes();

  test("returns the handler's result, in step with the method", async () => {
    expect([
      quotes.now(),
      quotes.now(new Missing()),
      await quotes.later(new Missing()),
      quotes.now(new errors.Declined()),
    ]).toEqual(['fresh', 'cached', 'cached', undefined]);
  });

  test('rethrows what is unmatched, returned or described', async () => {
    const bug = new TypeError('bug');
    expect(() => quotes.now(bug)).toThrow(bug);
    await expect(quotes.later(bug)).rejects.toBe(bug);
    expect(() => quotes.now(new errors.Returned())).toThrow('translated');
    await expect(quotes.later(new errors.Locked())).rejects.toMatchObject({
      errors: [{ status: 423, code: 'locked', detail: 'Later' }],
    });
  });

  test("keeps the method's name and metadata", () => {
    expect([quotes.now.name, Reflect.getMetadata('job', quotes.now)]).toEqual(['now', 'daily']);
  });
});
