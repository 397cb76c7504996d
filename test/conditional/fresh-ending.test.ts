import { beforeEach, expect, test } from '@jest/globals';
import { Catch, Controller, Get, Header, Redirect, Res, Scope, UseFilters, UseInterceptors } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Conditional, type ConditionalGet } from 'nestjs-rescue';
import { from, lastValueFrom, map, of, tap } from 'rxjs';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';

let seen = [];
beforeEach(() => void (seen = []));

const FRESH = { 'if-none-match': '*' };
const song = (conditional: ConditionalGet) => {
  conditional.freshWhen({ etag: 1 });
  return { title: 'Help' };
};

const envelope = { intercept: (_, next) => next.handle().pipe(map((data: { title }) => ({ data: data.title }))) };
const awaiting = { intercept: async (_, next) => of(await lastValueFrom(next.handle())) };
const recording = {
  intercept: (context, next) =>
    next.handle().pipe(
      tap({
        next: () => seen.push('value'),
        error: () => seen.push('error'),
        complete: () =>
          seen.push(
            Object.values(Object.getOwnPropertyDescriptors(Songs.prototype)).some(
              ({ value }) => value === context.getHandler(),
            )
              ? 'done'
              : 'another handler',
          ),
      }),
    ),
};

@Catch()
class CatchAll {
  catch(_error, host) {
    const response = host.switchToHttp().getResponse();
    (response.raw ?? response).writeHead(502).end();
  }
}

@Controller()
@UseFilters(CatchAll)
class Songs {
  @Get('sync') @Header('Content-Type', 'application/json') sync(@Conditional() conditional: ConditionalGet) {
    return song(conditional);
  }
  @Get('async') async later(@Conditional() conditional: ConditionalGet) {
    await null;
    return song(conditional);
  }
  @Get('observable') async observable(@Conditional() conditional: ConditionalGet) {
    return from(Promise.resolve(conditional)).pipe(map(song));
  }
  @Get('own') own(@Conditional() conditional: ConditionalGet, @Res() response) {
    response.send(song(conditional));
  }
  @Get('passthrough') passthrough(@Conditional() conditional: ConditionalGet, @Res({ passthrough: true }) _response) {
    return song(conditional);
  }
  @Get('calling') calling(@Conditional() conditional: ConditionalGet) {
    const { title } = this.sync(conditional);
    return { title };
  }
}

@Controller({ path: 'scoped', scope: Scope.REQUEST })
class Scoped extends Songs {}

@Controller()
class Others {
  @Get('envelope') @UseInterceptors(envelope) envelope(@Conditional() conditional: ConditionalGet) {
    return song(conditional);
  }
  @Get('awaiting') @UseInterceptors(awaiting) awaiting(@Conditional() conditional: ConditionalGet) {
    return song(conditional);
  }
  @Get('redirect') @Redirect('/sync') redirect(@Conditional() conditional: ConditionalGet) {
    song(conditional);
  }
  @Get('bug') async bug(@Conditional() conditional: ConditionalGet) {
    conditional.isStale({ etag: 1 });
    throw new Error('Bug');
  }
}

const PATHS = ['/sync', '/async', '/observable', '/own', '/passthrough', '/calling', '/scoped/sync'];

for (const isIntercepted of [false, true]) {
  const providers = isIntercepted ? [{ provide: APP_INTERCEPTOR, useValue: recording }] : [];
  const title = `a fresh request ${isIntercepted ? 'with' : 'without'} a global interceptor`;

  describeApp(title, { controllers: [Songs, Scoped, Others], providers }, (app) => {
    test.each(PATHS)('is no error on %s', async (path) => {
      const { status, text, headers } = await app.get(path, FRESH);
      expect([status, text, headers['content-type'], headers.etag?.slice(0, 2)]).toEqual([304, '', undefined, 'W/']);
      expect((await app.get(path)).json).toEqual({ title: 'Help' });
      expect([seen, app.logs]).toEqual([isIntercepted ? ['done', 'value', 'done'] : [], []]);
    });

    test.each(['/envelope', '/awaiting', '/redirect'])('is a 304 on %s, which needs a value', async (path) => {
      expect([(await app.get(path, FRESH)).status, app.logs]).toEqual([304, []]);
    });

    test('hides no error of the handler', async () => {
      expect(await app.errors('GET /bug', undefined, FRESH)).toEqual(INTERNAL_ERROR);
    });
  });
}
