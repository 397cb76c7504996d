import { expect, test } from '@jest/globals';
import {
  Body,
  Catch,
  ConflictException,
  Controller,
  Get,
  Header,
  NotFoundException,
  Param,
  Post,
  Query,
  Res,
  Sse,
  StreamableFile,
  UseFilters,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { NativeErrors } from 'nestjs-rescue';
import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { connect } from 'node:http2';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, of, throwError } from 'rxjs';
import { describeApp, PLATFORMS, withApp } from './support/app.js';
import { INTERNAL_ERROR } from './support/http.js';

const NEST_VERSION = JSON.parse(readFileSync('node_modules/@nestjs/core/package.json', 'utf8')).version;

const conflict = () => {
  throw new ConflictException('Here');
};
class TeapotError extends Error {}

const answering = (name) => ({
  catch: (_error, host) => host.switchToHttp().getResponse().status(418).send({ by: name }),
});
@Catch(TeapotError)
class GlobalFilter {
  catch = answering('global').catch;
}
@Catch(ConflictException)
class LocalFilter {
  catch = answering('local').catch;
}
@Catch(NotFoundException)
class NotFoundFilter {
  catch = answering('not found').catch;
}
@Catch()
class EverythingFilter {
  catch = answering('everything').catch;
}

@Controller()
class Things {
  @Get('guard') @UseGuards({ canActivate: conflict }) guard() {}
  @Get('denied') @UseGuards({ canActivate: () => false }) denied() {}
  @Get('pipe') pipe(@Query('a', { transform: conflict }) _a) {}
  @Get('interceptor') @UseInterceptors({ intercept: conflict }) interceptor() {}
  @Get('observable') observable() {
    return throwError(() => new ConflictException('Here'));
  }
  @Get('middleware') middleware() {}
  @Get('serializer') serializer() {
    return {
      toJSON() {
        throw new Error('secret');
      },
    };
  }
  @Get('items/:id') item(@Param('id') id) {
    return { id };
  }
  @Post('echo') echo(@Body() body) {
    return body;
  }
  @Get('teapot') teapot() {
    throw new TeapotError();
  }
  @Get('local') @UseFilters(LocalFilter) local() {
    conflict();
  }
  @Get('native') @NativeErrors() native() {
    throw new NotFoundException('Plain');
  }
  @Get('native-bug') @NativeErrors() nativeBug() {
    throw new Error('secret');
  }

  @Get('download')
  @Header('Content-Type', 'text/csv')
  @Header('Content-Length', '9999')
  @Header('Content-Disposition', 'attachment')
  @Header('Content-Encoding', 'gzip')
  @Header('ETag', '"1"')
  @Header('Last-Modified', 'Thu, 01 Jan 2026 00:00:00 GMT')
  @Header('Retry-After', '5')
  @Header('WWW-Authenticate', 'Basic')
  @Header('Set-Cookie', 'a=1')
  download(@Query('cache') cache, @Res({ passthrough: true }) response) {
    response.header('Cache-Control', cache);
    conflict();
  }

  @Get('half') async half(@Res() response) {
    (response.raw ?? response).write('half');
    throw new Error('secret');
  }
  @Get('whole') async whole(@Res() response) {
    await response.send('whole');
    throw new Error('secret');
  }
  @Get('missing-file') missingFile() {
    return new StreamableFile(createReadStream('/no/such/secret'), { disposition: 'attachment' });
  }
  @Get('broken-file') brokenFile() {
    return new StreamableFile(
      Readable.from(
        (async function* () {
          yield 'half';
          await sleep(20);
          throw new Error('secret');
        })(),
        { objectMode: false },
      ),
    );
  }

  @Sse('events') events() {
    return concat(
      of({ data: 'one' }),
      throwError(() => new Error('secret')),
    );
  }
}

const reported = [];

describeApp(
  'every place of failure',
  {
    options: { reporters: [(error) => reported.push(error)] },
    controllers: [Things],
    providers: [{ provide: APP_FILTER, useClass: GlobalFilter }],
    configure: (consumer) => consumer.apply(conflict).forRoutes('middleware'),
    setup: (app) => app.enableCors({ origin: ['https://app.example'] }),
  },
  (app) => {
    test.each(['guard', 'pipe', 'interceptor', 'observable', 'middleware'])('%s', async (place) => {
      expect(await app.errors(`GET /${place}`)).toEqual([409, 'base conflict: Here']);
    });

    test('a guard that says no', async () => {
      expect(await app.errors('GET /denied')).toEqual([403, 'base forbidden: Forbidden resource']);
    });

    test('the serializer', async () => {
      expect(await app.errors('GET /serializer')).toEqual(INTERNAL_ERROR);
    });

    test('the parser, which quotes nothing of the body', async () => {
      expect(await app.errors('POST /echo', '{"password": secret}')).toEqual([
        400,
        'base invalid_json: The request body is not valid JSON',
      ]);
      expect(await app.errors('POST /echo', { a: 'x'.repeat(1_100_000) })).toEqual([
        413,
        'base payload_too_large: Payload Too Large',
      ]);
      expect(app.logs.join()).not.toContain('secret');
    });

    test('an unknown route, without its query string', async () => {
      expect(await app.errors('DELETE /nope?token=secret')).toEqual([
        404,
        'base not_found: No route matches DELETE /nope',
      ]);
    });

    test("a malformed URL, which Fastify's router answers by itself", async () => {
      const reply = await app.get('/items/%E0%A4%A');
      expect([reply.status, reply.json.errors?.[0].code]).toEqual([
        400,
        app.platform === 'express' ? 'bad_request' : undefined,
      ]);
    });

    test("the client's headers stay and the success body's go", async () => {
      const { headers, text } = await app.get('/download?cache=public,max-age=60', { origin: 'https://app.example' });
      expect(headers).toMatchObject({
        'access-control-allow-origin': 'https://app.example',
        vary: 'Origin, Accept',
        'retry-after': '5',
        'www-authenticate': 'Basic',
        'set-cookie': ['a=1'],
        'content-type': 'application/json; charset=utf-8',
        'content-length': String(text.length),
      });
      expect(
        ['content-disposition', 'content-encoding', 'etag', 'last-modified', 'cache-control'].filter(
          (name) => name in headers,
        ),
      ).toEqual([]);
      expect((await app.get('/download?cache=private,no-store')).headers['cache-control']).toBe('private,no-store');
    });

    test.each([
      ['half', 'half'],
      ['broken-file', 'half'],
      ['events', 'data: one'],
    ])('after the first byte of /%s the connection is cut', async (path, start) => {
      reported.length = 0;
      const { complete, text } = await app.get(`/${path}`);
      expect([complete, text.includes(start), text.includes('secret')]).toEqual([false, true, false]);
      expect(reported.map((error) => error.message)).toEqual(['secret']);
      expect(app.logged(`error GET /${path} 500`)).toHaveLength(1);
    });

    test('a response that was already whole stays whole', async () => {
      expect(await app.get('/whole')).toMatchObject({ complete: true, text: 'whole' });
      expect(app.logged('error')).toHaveLength(1);
    });

    test('a file that cannot be opened', async () => {
      // Nest 11.1.0 pipes the file with `pipeline`, which cuts the connection before anything else can answer.
      if (app.platform === 'express' && NEST_VERSION === '11.1.0') {
        await expect(app.get('/missing-file')).rejects.toThrow('socket hang up');
        return expect(app.logged('error GET')).toEqual([expect.stringContaining('ENOENT')]);
      }
      expect(await app.errors('GET /missing-file')).toEqual(INTERNAL_ERROR);
      expect((await app.get('/missing-file')).headers['content-disposition']).toBeUndefined();
    });

    test("the app's typed filters keep their errors, without a warning", async () => {
      expect([(await app.get('/teapot')).json, (await app.get('/local')).json]).toEqual([
        { by: 'global' },
        { by: 'local' },
      ]);
      expect(app.bootWarnings).toEqual([]);
    });

    test("@NativeErrors keeps Nest's bodies, and a bug is still logged and reported once", async () => {
      reported.length = 0;
      expect((await app.get('/native')).json).toEqual({ statusCode: 404, message: 'Plain', error: 'Not Found' });
      expect((await app.get('/native-bug')).json).toEqual({ statusCode: 500, message: 'Internal server error' });
      expect([app.logged('error').length, reported.length]).toEqual([1, 1]);
    });
  },
);

describeApp('a global prefix', { controllers: [Things], setup: (app) => app.setGlobalPrefix('api') }, (app) => {
  test.each(['/api/nope', '/api', '/nope', '/'])('%s is an unknown route', async (path) => {
    expect(await app.errors(`GET ${path}`)).toEqual([404, `base not_found: No route matches GET ${path}`]);
  });
});

test('Express routes that are added after the boot, outside the prefix, stay reachable', () =>
  withApp('express', { controllers: [Things], setup: (app) => app.setGlobalPrefix('api') }, async (app) => {
    const stock = await withApp(
      'express',
      { options: null, setup: (app) => app.setGlobalPrefix('api') },
      async (plain) => {
        plain.nest.use('/late', (_request, response) => response.send('late'));
        return (await plain.get('/late')).status;
      },
    );
    app.nest.use('/late', (_request, response) => response.send('late'));
    expect((await app.get('/late')).status).toBe(stock);
    expect(await app.errors('GET /nope')).toEqual([404, 'base not_found: No route matches GET /nope']);
  }));

test('a Fastify response that is still in its onSend hooks when the handler throws goes out once', () => {
  @Controller()
  class Hasty {
    @Get() get(@Res() reply) {
      reply.send('whole');
      throw new Error('late');
    }
  }
  const setup = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('onSend', () => sleep(10));
  return withApp('fastify', { controllers: [Hasty], setup }, async (app) => {
    expect(await app.get('/')).toMatchObject({ status: 200, text: 'whole', complete: true });
    expect(app.logged('error')).toEqual([expect.stringContaining('late')]);
  });
});

test('Fastify over HTTP/2', () =>
  withApp('fastify', { controllers: [Things], adapter: new FastifyAdapter({ http2: true }) }, async (app) => {
    const session = connect(`http://127.0.0.1:${app.port}`);
    const stream = session.request({ ':path': '/guard', 'x-request-id': 'r1' });
    const [[headers], body] = await Promise.all([once(stream, 'response'), json(stream)]);
    session.close();
    expect([headers[':status'], headers['x-request-id'], body]).toEqual([
      409,
      'r1',
      { errors: [{ status: 409, pointer: 'base', code: 'conflict', detail: 'Here' }] },
    ]);
  }));

test("a Fastify reply's own serializer does not get the envelope", () => {
  const setup = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('preHandler', async (_request, reply) => void reply.serializer(() => 'packed'));
  return withApp('fastify', { controllers: [Things], setup }, async (app) => {
    expect(await app.errors('GET /guard')).toEqual([409, 'base conflict: Here']);
  });
});

test('a Fastify onSend hook that always fails shows nothing', () => {
  const setup = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('onSend', () => Promise.reject(new Error('secret')));
  return withApp('fastify', { controllers: [Things], setup }, async (app) => {
    expect(await app.errors('GET /items/1')).toEqual(INTERNAL_ERROR);
    expect(await app.errors('GET /guard')).toEqual(INTERNAL_ERROR);
    expect(await app.errors('POST /echo', '{')).toEqual(INTERNAL_ERROR);
    expect(app.logged('error').at(-1)).toContain('secret');
    expect(await app.errors('GET /nope')).toEqual(INTERNAL_ERROR);
  });
});

test.each(PLATFORMS)("the app's filter for unknown routes gets those outside the prefix too on %s", (platform) =>
  withApp(
    platform,
    { setup: (app) => app.setGlobalPrefix('api').useGlobalFilters(new NotFoundFilter()) },
    async (app) => {
      expect((await app.get('/nope')).json).toEqual({ by: 'not found' });
    },
  ),
);

test.each(PLATFORMS)("the app's catch-all wins, with a warning on %s", async (platform) => {
  for (const way of [
    { setup: (app) => app.useGlobalFilters(new EverythingFilter()) },
    { providers: [{ provide: APP_FILTER, useClass: EverythingFilter }] },
  ]) {
    await withApp(platform, { controllers: [Things], ...way }, async (app) => {
      expect((await app.get('/guard')).json).toEqual({ by: 'everything' });
      expect(app.bootWarnings).toEqual([expect.stringContaining('EverythingFilter hides ErrorsModule')]);
    });
  }
});
