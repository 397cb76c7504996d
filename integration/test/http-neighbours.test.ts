import { CacheInterceptor, CacheKey, CacheModule } from '@nestjs/cache-manager';
import {
  Body,
  Controller,
  ForbiddenException,
  Get,
  Injectable,
  ParseFilePipe,
  Post,
  Query,
  Sse,
  StreamableFile,
  UploadedFile,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { AuthGuard, PassportModule, PassportStrategy } from '@nestjs/passport';
import { FileInterceptor } from '@nestjs/platform-express';
import { FileInterceptor as FastifyFileInterceptor } from '@nestjs/platform-fastify/multipart';
import { FileInterceptor as NodeFileInterceptor } from '@nestjs/platform-node';
import { ServeStaticModule } from '@nestjs/serve-static';
import { HealthCheck, HealthCheckService, HealthIndicatorService, TerminusModule } from '@nestjs/terminus';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { IsBoolean, IsInt, IsOptional } from 'class-validator';
import { Logger as PinoLogger, LoggerModule } from 'nestjs-pino';
import { once } from 'node:events';
import { connect } from 'node:net';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Strategy } from 'passport-http-bearer';
import { concat, of, throwError } from 'rxjs';
import { describeApp, eventually, expect, folder, INTERNAL_ERROR, summary } from './support/kit.js';

class Paging {
  @IsOptional() @IsInt() limit?: number;
}
const HINT = 'limt is not a valid parameter. Did you mean limit?';

@Controller()
class Throttled {
  @Get() @UseGuards(ThrottlerGuard) get() {
    return 'ok';
  }
}

describeApp(
  '@nestjs/throttler',
  { imports: [ThrottlerModule.forRoot([{ ttl: 60_000, limit: 1 }])], controllers: [Throttled] },
  (app) => {
    test('429 keeps Retry-After and names no class', async () => {
      await app.get('/');
      const reply = await app.get('/');
      expect([...summary(reply), reply.headers['retry-after']]).toEqual([
        429,
        'base too_many_requests: Too Many Requests',
        '60',
      ]);
    });
  },
);

@Controller()
class Health {
  constructor(
    private readonly health: HealthCheckService,
    private readonly indicators: HealthIndicatorService,
  ) {}
  @Get() @HealthCheck() check() {
    return this.health.check([() => this.indicators.check('queue').down({ waiting: 3 })]);
  }
}

const reported = [];
describeApp(
  '@nestjs/terminus',
  { imports: [TerminusModule], controllers: [Health], options: { reporters: [(error) => reported.push(error)] } },
  (app) => {
    test('a failing check keeps its body, and is not reported', async () => {
      const { status, json } = await app.get('/');
      const queue = { status: 'down', waiting: 3 };
      expect([status, json, reported]).toEqual([
        503,
        { status: 'error', info: {}, error: { queue }, details: { queue } },
        [],
      ]);
    });
  },
);

@Controller()
class Cached {
  calls = 0;
  @Get() @UseInterceptors(CacheInterceptor) @CacheKey('all') get(@Query() _paging: Paging) {
    return { call: ++this.calls };
  }
}

describeApp(
  '@nestjs/cache-manager',
  () => ({ imports: [CacheModule.register()], controllers: [Cached] }),
  (app) => {
    test("does not store one client's hints", async () => {
      expect([(await app.get('/?limt=1')).json, (await app.get('/')).json]).toEqual([
        { call: 1, meta: { hints: [HINT] } },
        { call: 1 },
      ]);
    });
  },
);

@Injectable()
class Bearer extends PassportStrategy(Strategy) {
  validate(token) {
    if (token === 'broken') throw new Error('secret');
    return token === 'good' && { id: 1 };
  }
}
@Controller()
class Private {
  @Get() @UseGuards(AuthGuard('bearer')) get() {
    return 'in';
  }
}

describeApp(
  '@nestjs/passport',
  { imports: [PassportModule.register({})], providers: [Bearer], controllers: [Private] },
  (app) => {
    test('lets in, refuses and fails', async () => {
      const as = (token) => app.errors('GET /', undefined, { authorization: `Bearer ${token}` });
      expect([await as('good'), await as('bad'), await as('broken')]).toEqual([
        [200, 'in'],
        [401, 'base unauthorized: Unauthorized'],
        INTERNAL_ERROR,
      ]);
    });
  },
);

class Upload {
  @IsInt() size: number;
  @IsBoolean() draft: boolean;
}

function uploads(platform) {
  const interceptor = { express: FileInterceptor, fastify: FastifyFileInterceptor, node: NodeFileInterceptor }[
    platform
  ]('cover', {
    limits: { fileSize: 10 },
  });
  @Controller()
  class Uploads {
    @Post() @UseInterceptors(interceptor) create(@Body() upload: Upload, @UploadedFile(new ParseFilePipe()) file) {
      return { ...upload, bytes: file.size };
    }
  }
  return { controllers: [Uploads] };
}

describeApp('uploads', uploads, (app) => {
  test('one that stops halfway is no server error', async () => {
    const socket = connect(app.port, '127.0.0.1');
    const head = 'POST / HTTP/1.1\r\nHost: a\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 999';
    socket.write(`${head}\r\n\r\n--b\r\nContent-Disposition: form-data; name="cover"; filename="a"\r\n\r\nima`);
    await once(app.nest.getHttpServer(), 'request');
    await sleep(50);
    socket.destroy();
    await eventually(async () => expect(app.logs).not.toEqual([]));
    expect(app.logs).toEqual([expect.stringMatching(/^debug POST \/ 400 .*: bad_request$/)]);
  });

  const upload = async (fields, name = 'cover', content = 'image') => {
    const body = new FormData();
    for (const [key, value] of Object.entries(fields)) body.append(key, value);
    if (name) body.append(name, new Blob([content]), 'cover.png');
    const response = await fetch(`http://127.0.0.1:${app.port}/`, { method: 'POST', body });
    return { status: response.status, json: await response.json() };
  };
  const valid = { size: '3', draft: 'false' };

  test('a multipart DTO is converted, validated and hinted at', async () => {
    expect((await upload({ ...valid, drft: '1' })).json).toEqual({
      size: 3,
      draft: false,
      bytes: 5,
      meta: { hints: ['drft is not a valid parameter.'] },
    });
    expect(summary(await upload({ size: 'x', draft: '1' }))).toEqual([
      422,
      'size not_an_integer: Size must be an integer',
    ]);
  });

  test('limits and missing files', async () => {
    const brief = async (reply) =>
      (await reply).json.errors.map(({ status, pointer, code }) => `${status} ${pointer} ${code}`);
    expect(await brief(upload(valid, 'cover', 'x'.repeat(99)))).toEqual(['413 cover payload_too_large']);
    expect(await brief(upload(valid, 'other'))).toEqual(['400 other bad_request']);
    expect(await brief(upload(valid, ''))).toEqual(['400 cover blank']);
  });
});

@Controller()
class Streams {
  @Sse('events') events(@Query() _paging: Paging) {
    return of({ data: { n: 1 } }, { data: { n: 2 } });
  }
  @Sse('refused') refused() {
    throw new ForbiddenException('No');
  }
  @Sse('revoked') revoked() {
    return concat(
      of({ data: 'one' }),
      throwError(() => new ForbiddenException('Revoked')),
    );
  }
  @Get('file') file(@Query() _paging: Paging) {
    return new StreamableFile(Buffer.from('bytes'), { type: 'text/csv' });
  }
}

describeApp('streams', { controllers: [Streams] }, (app) => {
  test('@Sse and StreamableFile are sent as they are, with hints in the header', async () => {
    const [events, file] = [await app.get('/events?limt=1'), await app.get('/file?limt=1')];
    expect([events.text.match(/^data: .*/gm), events.complete, file.text, file.headers['content-type']]).toEqual([
      ['data: {"n":1}', 'data: {"n":2}'],
      true,
      'bytes',
      'text/csv',
    ]);
    expect([events, file].map(({ headers }) => JSON.parse(headers['api-hints']))).toEqual([[HINT], [HINT]]);
  });

  test("an error before the first event is the envelope, and a later 4xx is Nest's error event", async () => {
    expect(await app.errors('GET /refused')).toEqual([403, 'base forbidden: No']);
    expect((await app.get('/revoked')).text).toMatch(/event: error\n(id: \d+\n)?data: Revoked/);
  });
});

const rootPath = folder({ 'index.html': 'index', 'app.js': 'script' });

describeApp(
  '@nestjs/serve-static',
  () => ({
    imports: [ServeStaticModule.forRoot({ rootPath, serveRoot: '/site', serveStaticOptions: { fallthrough: true } })],
    controllers: [Streams],
    setup: (app) => app.setGlobalPrefix('api'),
  }),
  (app) => {
    test('files and the index are served, and all else is an unknown route', async () => {
      const file = await app.get('/site/app.js');
      expect([file.text, file.headers['x-request-id'].length, (await app.get('/site/some/page')).text]).toEqual([
        'script',
        36,
        'index',
      ]);
      for (const path of ['/api/nope', '/nope'])
        expect(await app.errors(`GET ${path}`)).toEqual([404, `base not_found: No route matches GET ${path}`]);
    });
  },
);

@Controller()
class Buggy {
  @Get() get() {
    throw new TypeError('boom', { cause: new Error('root cause') });
  }
}

const lines = [];
const stream = { write: (line) => lines.push(JSON.parse(line)) };

describeApp(
  'nestjs-pino',
  () => ({
    imports: [LoggerModule.forRoot({ pinoHttp: [{}, stream] })],
    controllers: [Buggy],
    setup: (app) => app.useLogger(app.get(PinoLogger)),
  }),
  (app) => {
    test('a 5xx is one error line, with its stack and its request', async () => {
      lines.length = 0;
      await app.get('/', { 'x-request-id': 'r1' });
      const errors = lines.filter(({ level }) => level === 50);
      expect(errors).toEqual([
        expect.objectContaining({
          context: 'ErrorsModule',
          msg: 'GET / 500 (request r1): TypeError: boom',
          req: expect.objectContaining({ url: '/' }),
        }),
      ]);
      expect(errors[0].err.stack).toMatch(/Buggy\.get[^]*Caused by: Error: root cause/);
    });
  },
);
