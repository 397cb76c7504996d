import { CACHE_MANAGER, CacheInterceptor, CacheKey, CacheModule, CacheTTL } from '@nestjs/cache-manager';
import { Controller, Get, Inject, Injectable, Param, Req, Scope, UseInterceptors } from '@nestjs/common';
import { APP_INTERCEPTOR, Reflector } from '@nestjs/core';
import { ApiVersion, RespondTo, ResponseFormat, variantOf } from 'nestjs-rescue';
import { test } from 'node:test';
import { from, lastValueFrom, of } from 'rxjs';
import { describeApp, expect } from './support/kit.js';

let runs = 0;

/** Two versions in two formats, at one URL. */
function songs(path: string, ...decorators: ClassDecorator[]) {
  @Controller(path)
  @RespondTo('json', 'text')
  class Songs {
    @Get() first(@ResponseFormat() format: string) {
      return answer(1, format);
    }
    @Get() @ApiVersion(2) second(@ResponseFormat() format: string) {
      return answer(2, format);
    }
  }
  for (const decorate of decorators) decorate(Songs);
  return Songs;
}

function answer(version: number, format: string) {
  runs++;
  return format === 'json' ? { version } : `version ${version}`;
}

const VARIANTS = [
  ['1', 'application/json', '{"version":1}'],
  ['2', 'application/json', '{"version":2}'],
  ['1', 'text/plain', 'version 1'],
  ['2', 'text/plain', 'version 2'],
];

/** Asks for each variant, checks its answer, and returns how many of them the handlers had to make. */
async function runsFor(app, path: string, variants = VARIANTS) {
  runs = 0;
  for (const [version, accept, body] of variants) {
    const { text, headers } = await app.get(path, { 'api-version': version, accept });
    expect([text, headers['content-type'].split(';')[0], headers['api-version']]).toEqual([body, accept, version]);
  }
  return runs;
}

const cacheOf = (app) => app.nest.get(CACHE_MANAGER);

function keepsVariantsApart(app, path: string, key: string) {
  test(`${path} caches each variant, until ${key} is deleted`, async () => {
    expect([await runsFor(app, path), await runsFor(app, path)]).toEqual([4, 0]);
    await cacheOf(app).del(key);
    // The first answer after the deletion must not bring the others back.
    expect([await runsFor(app, path), await runsFor(app, path)]).toEqual([4, 0]);
  });
}

@Injectable()
class OwnKey extends CacheInterceptor {
  #prefix = 'own';
  override trackBy(context) {
    return `${this.#prefix}:${context.switchToHttp().getRequest().url}`;
  }
}

@Injectable()
class LongerKey extends CacheInterceptor {
  override async trackBy(context) {
    return `${await super.trackBy(context)}:ann`;
  }
}

@Injectable()
class OwnIntercept extends CacheInterceptor {
  constructor(
    @Inject(CACHE_MANAGER) private readonly store,
    reflector: Reflector,
  ) {
    super(store, reflector);
  }
  override async intercept(context, next) {
    const key = `${await this.trackBy(context)}:all`;
    return from(this.store.wrap(key, () => lastValueFrom(next.handle())) as Promise<unknown>);
  }
}

@Injectable({ scope: Scope.REQUEST })
class PerRequest extends CacheInterceptor {}

@Injectable()
class Delegating {
  constructor(private readonly inner: CacheInterceptor) {}
  intercept(context, next) {
    return this.inner.intercept(context, next);
  }
}

@Controller()
@UseInterceptors(CacheInterceptor)
class Others {
  @Get('plain') plain() {
    return 'plain';
  }
  @Get('tapes/featured') @ApiVersion(2) featured() {
    runs++;
    return 'featured';
  }
  @Get('tapes/:slug') tape(@Param('slug') slug: string) {
    runs++;
    return `tape ${slug}`;
  }
  @Get('named') @ApiVersion(1) @CacheKey('name') @CacheTTL(90_000) named(@ApiVersion() version: number) {
    return `named ${version}`;
  }
  @Get('namesake') @CacheKey('name') namesake() {
    return 'namesake';
  }
}

@Controller('variant')
@UseInterceptors({ intercept: (context) => of(`[${variantOf(context.switchToHttp().getRequest())}]`) })
class Variants {
  @Get('none') none() {}
  @Get('version') @ApiVersion(1) version() {}
  @Get('format') @RespondTo('text', 'text/csv') format() {}
  @Get('both') @ApiVersion(1) @RespondTo('text') both(@Req() _request) {}
}

const INTERCEPTORS = {
  stock: CacheInterceptor,
  own: OwnKey,
  longer: LongerKey,
  whole: OwnIntercept,
  scoped: PerRequest,
  delegating: Delegating,
};

describeApp(
  'CacheInterceptor',
  () => ({
    imports: [CacheModule.register()],
    providers: [CacheInterceptor],
    controllers: [
      ...Object.entries(INTERCEPTORS).map(([path, type]) => songs(path, UseInterceptors(type))),
      Others,
      Variants,
    ],
  }),
  (app) => {
    keepsVariantsApart(app, '/stock', '/stock');
    keepsVariantsApart(app, '/own', 'own:/own');
    keepsVariantsApart(app, '/longer', '/longer:ann');
    keepsVariantsApart(app, '/whole', '/whole:all');
    keepsVariantsApart(app, '/scoped', '/scoped');
    keepsVariantsApart(app, '/delegating', '/delegating');

    test("a value that the app puts under the URL's key is given to no variant", async () => {
      await runsFor(app, '/stock');
      await cacheOf(app).set('/stock', { version: 0 });
      expect(await runsFor(app, '/stock')).toBe(4);
    });

    test('a route without variants is stored as ever', async () => {
      await app.get('/plain');
      expect([await cacheOf(app).get('/plain'), (await app.get('/plain')).headers['x-cache']]).toEqual([
        'plain',
        'HIT',
      ]);
    });

    test('two routes that share a URL in different versions stay apart', async () => {
      runs = 0;
      const texts = [];
      for (const version of ['1', '2', '1', '2'])
        texts.push((await app.get('/tapes/featured', { 'api-version': version })).text);
      expect([texts, runs]).toEqual([['tape featured', 'featured', 'tape featured', 'featured'], 2]);
    });

    test('@CacheKey and @CacheTTL apply, also where a route without variants has the same key', async () => {
      const texts = [];
      for (const [path, version] of [
        ['named', 1],
        ['named', 2],
        ['namesake', 1],
        ['named', 1],
      ])
        texts.push((await app.get(`/${path}`, { 'api-version': version })).text);
      expect(texts).toEqual(['named 1', 'named 2', 'namesake', 'named 1']);
      for (const key of ['name', 'name#variant=v1#']) expect(await cacheOf(app).ttl(key)).toBeGreaterThan(Date.now());
    });

    test("a URL that spells out a variant's key is not cached", async () => {
      await runsFor(app, '/stock?a');
      const { headers } = await app.get('/stock?a#variant=v2,text#');
      expect([headers['x-cache'], await runsFor(app, '/stock?a')]).toEqual([undefined, 0]);
    });

    test('variantOf', async () => {
      const texts = ['none', 'version', 'format', 'both'].map(
        async (path) => (await app.get(`/variant/${path}`, { 'api-version': 'v3' })).text,
      );
      expect(await Promise.all(texts)).toEqual(['[]', '[v3]', '[text]', '[v3,text]']);
    });
  },
);

describeApp(
  'CacheInterceptor as APP_INTERCEPTOR',
  () => ({
    imports: [CacheModule.register({ ttl: 60_000 })],
    providers: [{ provide: APP_INTERCEPTOR, useClass: CacheInterceptor }],
    controllers: [songs('global')],
  }),
  (app) => keepsVariantsApart(app, '/global', '/global'),
);

describeApp(
  'CacheInterceptor made in main.ts',
  () => ({
    imports: [CacheModule.register()],
    controllers: [songs('made')],
    setup: (nest) => nest.useGlobalInterceptors(new OwnKey(nest.get(CACHE_MANAGER), nest.get(Reflector))),
  }),
  (app) => keepsVariantsApart(app, '/made', 'own:/made'),
);
