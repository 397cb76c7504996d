import { describe, expect, test } from '@jest/globals';
import { Body, Controller, Post, Req, RequestMethod } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { IsString } from 'class-validator';
import fc from 'fast-check';
import { ApiVersion } from 'nestjs-rescue';
import { once } from 'node:events';
import { connect } from 'node:http2';
import { createRequire } from 'node:module';
import { json, text } from 'node:stream/consumers';
import { createGunzip, gunzipSync, gzipSync } from 'node:zlib';
import { jsonMistakeIn } from '../../src/classification/json-position.js';
import { describeApp, PLATFORMS, withApp } from '../support/app.js';

const require = createRequire(import.meta.url);
const express = createRequire(require.resolve('@nestjs/platform-express'))('express');

class SongDto {
  @IsString() title: string;
}

@Controller()
class Songs {
  @Post('songs/stream') async stream(@Req() request) {
    return { read: await text(request.raw ?? request) };
  }
  @Post('songs/:id') update(@Body() song: SongDto, @Req() request) {
    return { song, type: request.headers['content-type'], raw: request.rawBody?.toString() };
  }
  @Post('songs/import') @ApiVersion(2) import() {
    return { imported: true };
  }
  @Post('albums') @ApiVersion(2) album(@Body() album: SongDto) {
    return album;
  }
  @Post('ping') ping(@Body() body) {
    return { keys: Object.keys(body ?? {}) };
  }
}

const controllers = [Songs];
const PATCH = { 'content-type': 'application/merge-patch+json' };
const BLANK = [422, "title blank: Title can't be blank"];
const UNENCODED = [
  415,
  'base unsupported_media_type: The request body cannot be read in this encoding. Send it without Content-Encoding',
];

describeApp('request bodies', { controllers }, (app) => {
  test.each(['application/merge-patch+json', 'Application/Vnd.Acme.v2+JSON; charset=utf-8'])(
    '%s is read for a DTO',
    async (type) => {
      const headers = { 'content-type': type };
      expect((await app.send('POST /songs/1', { title: 'é' }, headers)).json).toEqual({ song: { title: 'é' }, type });
      expect(await app.errors('POST /songs/1', {}, headers)).toEqual(BLANK);
    },
  );

  test('a route without a DTO keeps its stream, also beside a pattern that has one', async () => {
    const { status, json, headers } = await app.send('POST /songs/stream', '{"a":1}', PATCH);
    if (app.platform === 'fastify') expect([status, headers.accept]).toEqual([415, 'application/json']);
    else expect(json).toEqual({ read: '{"a":1}' });
  });

  test("a later version's route does not keep an earlier one's DTO from being read", async () => {
    const headers = { ...PATCH, 'api-version': '1' };
    expect((await app.send('POST /songs/import', { title: 'a' }, headers)).json.song).toEqual({ title: 'a' });
    expect((await app.send('POST /albums', { title: 'a' }, headers)).status).toBe(404);
  });

  describe.each(['application/json', 'application/vnd.api+json'])('%s', (type) => {
    test.each([{ 'content-length': '0' }, { 'transfer-encoding': 'chunked' }])('with no body: %j', async (framing) => {
      const headers = { 'content-type': type, ...framing };
      expect((await app.send('POST /ping', '', headers)).json).toEqual({ keys: [] });
      expect(await app.errors('POST /songs/1', '', headers)).toEqual(BLANK);
    });

    test('in an unknown encoding is a 415', async () => {
      const headers = { 'content-type': type, 'content-encoding': 'rot13' };
      expect(await app.errors('POST /songs/1', { title: 'a' }, headers)).toEqual(UNENCODED);
      expect((await app.send('POST /songs/1', { title: 'a' }, headers)).headers['accept-encoding']).toBe('identity');
    });

    test('in gzip is read where the platform can', async () => {
      const headers = { 'content-type': type, 'content-encoding': 'gzip' };
      const answer = await app.errors('POST /songs/1', gzipSync('{}'), headers);
      expect(answer).toEqual(app.platform === 'fastify' ? UNENCODED : BLANK);
    });

    test.each([
      ['{\n  "title": secret\n}', 2, 12],
      ['{"title":"a",}', 1, 14],
      ['{"title":"a', 1, 12],
      ['secret', 1, 1],
      ['{}\r\n\r\n x', 3, 2],
    ])('that is malformed says where: %j', async (body, line, column) => {
      const detail = 'The request body is not valid JSON';
      expect((await app.send('POST /songs/1', body, { 'content-type': type })).json).toEqual({
        errors: [{ status: 400, pointer: 'base', code: 'invalid_json', detail, meta: { line, column } }],
      });
    });
  });
});

describe.each(PLATFORMS)("the app's parsers on %s", (platform) => {
  const isFastify = platform === 'fastify';

  test('lend +json their limit and rawBody', () => {
    const setup = (app) => {
      app.appOptions.rawBody = true;
      app.useBodyParser(...(isFastify ? ['application/json', { bodyLimit: 20 }, parseJson] : ['json', { limit: 20 }]));
    };
    const parseJson = (_request, body, done) => done(null, JSON.parse(body));
    return withApp(platform, { controllers, setup }, async (app) => {
      expect((await app.send('POST /songs/1', '{ "title": "a" }', PATCH)).json.raw).toBe('{ "title": "a" }');
      expect((await app.send('POST /songs/1', { title: 'a'.repeat(20) }, PATCH)).status).toBe(413);
    });
  });

  test('keep a +json type that is theirs', () => {
    const setup = (app) => {
      if (isFastify) return app.useBodyParser(/^application\/merge/, {}, (_, __, done) => done(null, { title: 'own' }));
      app.useBodyParser('json');
      app.useBodyParser('json', { type: PATCH['content-type'], reviver: (key, value) => (key ? 'own' : value) });
    };
    return withApp(platform, { controllers, setup }, async (app) => {
      expect((await app.send('POST /songs/1', { title: 'a' }, PATCH)).json.song).toEqual({ title: 'own' });
    });
  });

  test('have read +json before anything inspects the body', () => {
    const seen = [];
    const inspect = (request, _response, next) => {
      seen.push(request.body);
      next();
    };
    const setup = (app) => {
      if (isFastify) return app.getHttpAdapter().getInstance().addHook('preValidation', inspect);
      app.useBodyParser('json').use(inspect);
    };
    return withApp(platform, { controllers, setup }, async (app) => {
      await app.send('POST /songs/1', { title: 'a' }, PATCH);
      expect(seen).toEqual([{ title: 'a' }]);
    });
  });

  test('read no more types under validation: false', () =>
    withApp(platform, { controllers, options: { validation: false } }, async (app) => {
      const { status, json } = await app.send('POST /songs/1', { title: 'a' }, PATCH);
      expect([status, json.song?.title]).toEqual([isFastify ? 415 : 201, undefined]);
    }));

  test('answer as without the module under nativeErrors and validation: false', async () => {
    const ask = async (app) => [await app.errors('POST /ping', ''), await app.errors('POST /songs/1', '', PATCH)];
    expect(await withApp(platform, { controllers, options: { validation: false, nativeErrors: true } }, ask)).toEqual(
      await withApp(platform, { controllers, options: null }, ask),
    );
  });
});

test.each(PLATFORMS.filter((platform) => platform !== 'fastify'))(
  "a parser in a module's middleware keeps its +json type, and only that, on %s",
  (platform) => {
    const reviver = (key, value) => (key ? 'own' : value);
    const configure = (consumer) =>
      consumer.apply(express.json({ type: PATCH['content-type'], reviver })).forRoutes(Songs);
    return withApp(platform, { controllers, configure }, async (app) => {
      const titleAs = async (type) =>
        (await app.send('POST /songs/1', { title: 'a' }, { 'content-type': type })).json.song.title;
      expect([await titleAs(PATCH['content-type']), await titleAs('application/ld+json')]).toEqual(['own', 'a']);
    });
  },
);

test.each(PLATFORMS.filter((platform) => platform !== 'fastify'))(
  "a raw parser in a module's middleware takes +json only on its own routes, on %s",
  (platform) => {
    const seen = [];
    const raw = express.raw({ type: '*/*' });
    const inspect = ({ body }, _response, next) => {
      seen.push(Buffer.isBuffer(body) ? 'raw' : body?.title);
      next();
    };
    const configure = (consumer) => {
      consumer.apply(raw).forRoutes('songs/hook', { path: 'songs/posted', method: RequestMethod.POST });
      consumer.apply(raw).forRoutes({ path: 'songs/:id', method: RequestMethod.PUT });
      consumer.apply(raw).exclude('songs/excluded').forRoutes('songs/excluded');
      consumer.apply(inspect).forRoutes(Songs);
    };
    const setup = (app) => app.setGlobalPrefix('api');
    return withApp(platform, { controllers, configure, setup }, async (app) => {
      for (const id of ['1', 'hook', 'posted', 'excluded'])
        await app.send(`POST /api/songs/${id}`, { title: 'a' }, PATCH);
      expect(seen).toEqual(['a', 'raw', 'raw', 'a']);
    });
  },
);

test.each([
  ['a hook', (fastify) => fastify.addHook('preParsing', async (_, __, payload) => payload.pipe(createGunzip()))],
  [
    'a parser',
    (_, app) =>
      app.useBodyParser('application/json', {}, (_, body, done) => done(null, JSON.parse(`${gunzipSync(body)}`))),
  ],
])('Fastify reads an encoding that %s of the app decodes', (_, install) => {
  const setup = (app) => void install(app.getHttpAdapter().getInstance(), app);
  return withApp('fastify', { controllers, setup }, async (app) => {
    const headers = { 'content-encoding': 'gzip', 'transfer-encoding': 'chunked' };
    expect((await app.send('POST /songs/1', gzipSync('{"title":"a"}'), headers)).json.song).toEqual({ title: 'a' });
  });
});

test('over HTTP/2 no frame and an empty frame are no body, and a body needs no length', () =>
  withApp('fastify', { controllers, adapter: new FastifyAdapter({ http2: true }) }, async (app) => {
    const session = connect(`http://127.0.0.1:${app.port}`);
    const post = async (path, type, body?) => {
      const headers = { ':method': 'POST', ':path': path, 'content-type': type };
      const stream = session.request(headers, { endStream: body === undefined }).end(body);
      const [[response]] = await Promise.all([once(stream, 'response'), json(stream)]);
      return response[':status'];
    };
    try {
      for (const type of ['application/json', PATCH['content-type']]) {
        for (const body of [undefined, ''])
          expect([await post('/ping', type, body), await post('/songs/1', type, body)]).toEqual([201, 422]);
        expect(await post('/songs/1', type, '{"title":"a"}')).toBe(201);
      }
      expect(await post('/ping', PATCH['content-type'], '{}')).toBe(415);
    } finally {
      session.close();
    }
  }));

test('a text has a mistake exactly where JSON.parse refuses it', () => {
  const damage = fc.constantFrom(...'{}[]",:\\ \n\t-.0e1uatn', '');
  const property = fc.property(fc.json(), fc.nat(), fc.nat(2), damage, (valid, at, removed, added) => {
    const index = at % (valid.length + 1);
    const text = valid.slice(0, index) + added + valid.slice(index + removed);
    if (jsonMistakeIn(text)) expect(() => JSON.parse(text)).toThrow();
    else expect(() => JSON.parse(text)).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(jsonMistakeIn('['.repeat(100_000))).toEqual({ line: 1, column: 100_001 });
});
