import { expect, test } from '@jest/globals';
import { ConflictException, Controller, Get, Param, Scope } from '@nestjs/common';
import { Rescue, type RescueContext } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';
import { Base, Missing, errors, miss } from './fixtures.js';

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
