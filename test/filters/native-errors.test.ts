import { describe, expect, test } from '@jest/globals';
import {
  Body,
  Controller,
  ForbiddenException,
  Get,
  Header,
  HttpCode,
  HttpException,
  NotFoundException,
  Param,
  Post,
  Res,
  Sse,
  StreamableFile,
  ValidationPipe,
} from '@nestjs/common';
import { IsInt } from 'class-validator';
import createError from 'http-errors';
import { NativeErrors, Rescue } from 'nestjs-rescue';
import { Readable } from 'node:stream';
import { concat, mergeMap, of, throwError, timer } from 'rxjs';
import { IS_EARLY_NEST, NEST_MAJOR, bootError, describeApp, PLATFORMS, withApp } from '../support/app.js';

class Count {
  @IsInt() n: number;
}

function failingStream(...chunks) {
  return new Readable({
    read() {
      if (chunks.length > 0) this.push(chunks.shift());
      else setTimeout(() => this.destroy(new Error('Disk gone')), 10);
    },
  });
}

@Controller()
class Old {
  @Post('counts') create(@Body(new ValidationPipe()) count: Count) {
    return count;
  }
  @Get('counts/:id') show(@Param('id') id: number) {
    throw new NotFoundException(`No ${id}`);
  }
  @Get('crash') crash() {
    throw new Error('secret');
  }
  @Get('library') library() {
    throw createError(429, 'Slow down', { headers: { 'Retry-After': '5' } });
  }
  @Get('headers') @Header('Cache-Control', 'max-age=60') @Header('Content-Language', 'de') headers() {
    throw new ForbiddenException();
  }
  @Get('unwritable') unwritable() {
    throw new HttpException({ id: 1n }, 400);
  }
  @Get('unchanged') @HttpCode(304) unchanged() {
    return { a: 1 };
  }
  @Get('half') async half(@Res() response) {
    (response.raw ?? response).write('half');
    await new Promise((resolve) => setTimeout(resolve, 10));
    throw new Error('secret');
  }
  @Get('file') file() {
    return new StreamableFile(failingStream());
  }
  @Get('half-file') halfFile() {
    return new StreamableFile(failingStream('half'));
  }
  @Sse('events') events() {
    return concat(of({ data: 'one' }), timer(5).pipe(mergeMap(() => throwError(() => new Error('secret')))));
  }
}

const REQUESTS: [line: string, body?: unknown, headers?: object][] = [
  ['POST /api/counts', { n: 1, stray: 2 }],
  ['POST /api/counts', { n: 'x' }],
  ['POST /api/counts', '{'],
  ['POST /api/counts', ''],
  ['POST /api/counts', 'n', { 'content-type': 'text/csv' }],
  ['POST /api/counts', { n: 'x'.repeat(200_000) }],
  ['GET /api/counts/x', undefined, { accept: 'application/xml' }],
  ['HEAD /api/counts/1'],
  ['GET /api/counts/%zz'],
  ['GET /api/nope'],
  ['GET /nope'],
  ['GET /refused'],
  ...['crash', 'library', 'headers', 'unwritable', 'unchanged', 'half', 'file', 'half-file', 'events'].map(
    (path): [string] => [`GET /api/${path}`],
  ),
];

// These releases of Nest do not see that a raw response has begun.
const writesTwice = (platform) => platform === 'fastify' && (IS_EARLY_NEST || NEST_MAJOR === 11);

function setup(app) {
  app.setGlobalPrefix('api');
  app.use('/refused', (_request, _response, next) => next(createError(401)));
}

describe.each(PLATFORMS)('nativeErrors on %s', (platform) => {
  const answersWith = (options) =>
    withApp(platform, { options, controllers: [Old], setup }, async (app) => {
      const answers = [];
      for (const request of REQUESTS) {
        // Nest by itself fails on these two.
        if (writesTwice(platform) && request[0] === 'GET /api/half') continue;
        if (NEST_MAJOR === 10 && request[0] === 'GET /api/unwritable') continue;
        const { headers, ...reply } = await app.send(...request).catch(({ code }) => ({ headers: {}, code }));
        const { date, 'x-request-id': id, ...others } = headers as Record<string, string>;
        answers.push({ line: request[0], ...reply, headers: others });
      }
      return answers;
    });

  test('without validation, clients get what they get without the module', async () => {
    expect(await answersWith({ nativeErrors: true, validation: false })).toEqual(await answersWith(null));
  });

  test('must be a boolean', async () => {
    expect(await bootError(platform, { options: { nativeErrors: 'yes' as never } })).toContain('must be true or false');
  });
});

@Controller('moved')
@NativeErrors(false)
class Moved {
  @Post() create() {
    throw new NotFoundException();
  }
  @Post('not-yet') @NativeErrors() notYet() {
    throw new NotFoundException();
  }
}

@Controller('rescued')
@Rescue(RangeError, { status: 416 })
class Rescued {
  @Get() show() {
    throw new RangeError();
  }
}

const reported = [];
const options = { nativeErrors: true, reporters: [(error, { status }) => reported.push([error.message, status])] };

describeApp('nativeErrors', { options, controllers: [Old, Moved, Rescued] }, (app) => {
  test('@NativeErrors(false) opts in, also before routing, and a route can opt out again', async () => {
    expect(await app.errors('POST /moved')).toEqual([404, 'base not_found: Not Found']);
    expect((await app.send('POST /moved', '{')).json.errors[0].code).toBe('invalid_json');
    expect((await app.send('POST /moved/not-yet')).json).toEqual({ statusCode: 404, message: 'Not Found' });
    expect((await app.send('POST /moved/not-yet', '{')).json.statusCode).toBe(400);
  });

  test('the request id, the reporters and @Rescue still work', async () => {
    reported.length = 0;
    expect((await app.get('/crash', { 'x-request-id': 'r1' })).headers['x-request-id']).toBe('r1');
    await app.get('/half');
    expect(reported).toEqual([
      ['secret', 500],
      // Nest's own answer fails while the first error is still on its way.
      ...(writesTwice(app.platform) ? [[expect.stringContaining('Cannot write headers'), 500]] : []),
      ['secret', 500],
    ]);
    expect((await app.get('/rescued')).status).toBe(416);
  });
});
