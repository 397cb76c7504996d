import view from '@fastify/view';
import { describe, expect, test } from '@jest/globals';
import { Controller, Get, HttpException, Inject, Injectable, Param, Render, Scope, UseGuards } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import ejs from 'ejs';
import { ErrorRoute, EXCEPTIONS_APP, PASS, PublicExceptionsApp, type ErrorContext } from 'nestjs-rescue';
import { bootError, describeApp, folder, PLATFORMS, withApp } from './support/app.js';
import { BROWSER } from './support/http.js';

@Controller()
class Statuses {
  @Get('status/:status') raise(@Param('status') status: string) {
    throw new HttpException('original', Number(status));
  }
}
@Injectable()
class Brand {
  name = 'acme';
}

let seen: ErrorContext;
const circular = { self: undefined };
circular.self = circular;

const RESULTS = {
  400: () => ({ status: 503, body: 'plain' }),
  402: () => ({ body: circular }),
  405: () => ({ errors: [] }),
  406: () => ({ status: 42, body: '' }),
  408: () => ({ headers: { 'bad name': '1' }, body: '' }),
  409: () => Promise.reject(new Error('the app is broken')),
  410: () => PASS,
};

@Injectable()
class Branded extends PublicExceptionsApp {
  constructor(private readonly brand: Brand) {
    super();
  }
  override async call(context: ErrorContext) {
    seen = context;
    if (context.status === 403)
      return { headers: { 'X-Brand': this.brand.name }, body: { codes: context.errors.map(({ code }) => code) } };
    if (context.status === 404) return super.call({ ...context, meta: { ...context.meta, brand: this.brand.name } });
    return RESULTS[context.status]?.();
  }
}

const publicPath = folder({
  '404.html': 'Lost',
  '404.de.html': 'Verirrt',
  '404.de-CH.html': 'Verloffe',
  'secret.html': 'secret',
});
const reported = [];

describeApp(
  'an exceptions app',
  {
    controllers: [Statuses],
    providers: [Brand],
    options: {
      exceptionsApp: Branded,
      publicPath,
      i18n: { locales: ['en', 'de', 'fr'] },
      reporters: [(_, { status }) => reported.push(status)],
    },
  },
  (app) => {
    test('is injected, provided as EXCEPTIONS_APP, and has the last word', async () => {
      const { status, headers, json } = await app.get('/status/403', {
        'x-request-id': 'r1',
        accept: 'application/xml',
      });
      expect([status, headers['x-brand'], json]).toEqual([403, 'acme', { codes: ['forbidden'] }]);
      expect(app.nest.get(EXCEPTIONS_APP)).toBeInstanceOf(Branded);
      expect({ ...seen, request: seen.request.url }).toEqual({
        exception: expect.any(HttpException),
        status: 403,
        errors: [{ status: 403, pointer: 'base', code: 'forbidden', detail: 'original' }],
        meta: {},
        format: 'xml',
        locale: 'en',
        requestId: 'r1',
        request: '/status/403',
      });
    });

    test('extends the default, or hands over to it', async () => {
      expect((await app.get('/status/404')).json.meta).toEqual({ brand: 'acme' });
      expect(await app.errors('GET /status/401')).toEqual([401, 'base unauthorized: original']);
    });

    test('PASS', async () => {
      const { status, text, headers } = await app.get('/status/410');
      expect([status, text, headers['content-type']]).toEqual([410, '', undefined]);
    });

    test('a 5xx of its making is reported', async () => {
      reported.length = 0;
      const { status, text, headers } = await app.get('/status/400');
      expect([status, text, headers['content-type'], reported]).toEqual([
        503,
        'plain',
        'text/plain; charset=utf-8',
        [503],
      ]);
    });

    test.each([
      [409, 'the app is broken'],
      [402, 'circular'],
      [405, 'An exceptions app returns'],
      [406, 'the status 42'],
      [408, 'bad name'],
    ])('the failsafe answers for %i', async (code, cause) => {
      const { status, text, headers } = await app.get(`/status/${code}`);
      expect([status, headers['content-type'], text.split('\n')[0]]).toEqual([
        500,
        'text/plain; charset=utf-8',
        '500 Internal Server Error',
      ]);
      expect(app.logged('error')).toEqual([expect.stringContaining('original'), expect.stringContaining(cause)]);
    });

    test.each([
      ['de-CH', 'Verloffe'],
      ['de-AT', 'Verirrt'],
      ['fr', 'Lost'],
      ['../secret', 'Lost'],
    ])('the static page for %s', async (language, page) => {
      const { status, text, headers } = await app.get('/nope', { ...BROWSER, 'accept-language': language });
      expect([status, text, headers['content-type']]).toEqual([404, page, 'text/html; charset=utf-8']);
    });
  },
);

@Controller()
@UseGuards({ canActivate: () => false })
class Pages {
  @ErrorRoute() any({ status }: ErrorContext) {
    return status === 401 ? undefined : { body: 'any' };
  }
  @ErrorRoute('5xx') server({ status }: ErrorContext) {
    return status === 502 ? undefined : { body: '5xx' };
  }
  @ErrorRoute(503) @ErrorRoute(504) down() {
    return { body: 'down' };
  }
  @ErrorRoute(410) @Render('page.ejs') gone({ errors }: ErrorContext) {
    return { headers: { 'X-Page': 'yes' }, body: { text: `<${errors[0].code}>` } };
  }
  @ErrorRoute(411) @Render('page.ejs') locals() {
    return { text: 'locals' };
  }
  @ErrorRoute(413) @Render('page.ejs') passes() {
    return PASS;
  }
  @ErrorRoute(412) @Render('missing.ejs') broken() {
    return {};
  }
}
@Controller({ scope: Scope.REQUEST })
class ScopedPages {
  constructor(@Inject(REQUEST) private readonly request) {}
  @ErrorRoute(404) lost() {
    return { body: `lost ${this.request.url}` };
  }
}

const views = folder({ 'page.ejs': '<p><%= text %></p>' });
function setup(app, platform) {
  if (platform === 'fastify')
    return void app.getHttpAdapter().getInstance().register(view, { engine: { ejs }, root: views });
  app.setBaseViewsDir(views);
  app.engine('ejs', ejs.renderFile);
}

describeApp(
  '@ErrorRoute',
  {
    controllers: [Statuses, Pages, ScopedPages],
    setup,
    options: { exceptionsApp: () => ({ body: 'app' }) },
  },
  (app) => {
    test.each([
      [503, 'down'],
      [504, 'down'],
      [500, '5xx'],
      [502, 'any'],
      [400, 'any'],
      [401, 'app'],
      [410, '<p>&lt;gone&gt;</p>'],
      [411, '<p>locals</p>'],
      [413, ''],
    ])('%i is answered with %s', async (status, text) => {
      expect(await app.get(`/status/${status}`)).toMatchObject({ status, text });
    });

    test('@Render sends HTML, and its failure goes to the failsafe', async () => {
      expect((await app.get('/status/410')).headers).toMatchObject({
        'content-type': 'text/html; charset=utf-8',
        'x-page': 'yes',
      });
      expect((await app.get('/status/412')).text).toMatch(/^500 Internal Server Error\n/);
    });

    test('no URL reaches it, and a request-scoped one gets its request', async () => {
      expect([(await app.get('/down')).text, (await app.get('/')).text]).toEqual(['lost /down', 'lost /']);
    });
  },
);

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
