import { expect, test } from '@jest/globals';
import {
  Body,
  Controller,
  Get,
  HttpException,
  NotFoundException,
  Param,
  ParseIntPipe,
  Post,
  Res,
} from '@nestjs/common';
import { IsOptional } from 'class-validator';
import { PublicExceptionsApp } from 'nestjs-rescue';
import { describeApp, PLATFORMS, withApp } from '../support/app.js';
import { throwing } from '../support/throwing.js';

// An error that comes again is answered with a text that has been kept.

const TIMES = 4;
const gone = (more = {}) => Object.assign(new HttpException('Gone for good', 404), more);
const NEAR_TWINS = {
  plain: () => gone(),
  message: () => new HttpException('Gone for now', 404),
  code: () => gone({ errorCode: 'song_gone' }),
  bodyCode: () => new HttpException({ message: 'Gone for good', code: 'album_gone' }, 404),
  bodyErrorCode: () => new HttpException({ message: 'Gone for good', errorCode: 'band_gone' }, 404),
  error: () => new HttpException({ message: 'Gone for good', error: 'Sold' }, 404),
  member: () => new HttpException({ message: 'Gone for good', id: 7 }, 404),
  description: () => gone({ options: { description: 'Sold' } }),
};
const ENTRY = { status: 404, pointer: 'base', code: 'not_found', detail: 'Gone for good' };

class Note {
  @IsOptional() text?: string;
}

@Controller()
class Songs {
  @Get('varied') varied(@Res({ passthrough: true }) response) {
    (response.raw ?? response).setHeader('Vary', 'Origin');
    (response.raw ?? response).setHeader('ETag', '"1"');
    throw gone();
  }

  @Post('notes') note(@Body() _note: Note) {
    throw gone();
  }

  @Get('songs/:song') song(@Param('song', ParseIntPipe) _id: number) {}

  @Get('albums/:album') album(@Param('album', ParseIntPipe) _id: number) {}
}

const controllers = [Songs, throwing({ ...NEAR_TWINS, bare: () => new NotFoundException() })];

async function repeat(request) {
  const responses = [];
  for (let time = 0; time < TIMES; time++) responses.push(await request(time));
  return responses;
}

const each = (value) => Array(TIMES).fill(value);

describeApp('a repeated error', { controllers, options: { i18n: { locales: ['en', 'de'] } } }, (app) => {
  test.each([
    'application/json',
    'application/problem+json',
    'application/vnd.api+json',
    'application/xml',
    'text/plain',
    'text/html',
  ])('has the answer of its first time, with a request id and a log line of its own: %s', async (accept) => {
    await app.get('/throw/message');
    app.logs.splice(0);
    const responses = await repeat((time) => app.get('/throw/plain', { accept, 'x-request-id': `r${time}` }));
    const answers = responses.map(({ status, text, headers }) => [
      status,
      text,
      { ...headers, date: '', 'x-request-id': '' },
    ]);
    expect(answers).toEqual(each(answers[0]));
    expect(responses.map(({ headers }) => headers['x-request-id'])).toEqual(['r0', 'r1', 'r2', 'r3']);
    expect(app.logs).toEqual([0, 1, 2, 3].map((time) => `debug GET /throw/plain 404 (request r${time}): not_found`));
  });

  test.each([
    ['message', { detail: 'Gone for now' }],
    ['code', { code: 'song_gone' }],
    ['bodyCode', { code: 'album_gone' }],
    ['bodyErrorCode', { code: 'band_gone' }],
    ['error', { meta: { error: 'Sold' } }],
    ['member', { meta: { id: 7 } }],
    ['description', { meta: { description: 'Sold' } }],
  ])('is not taken for one that differs in its %s', async (name, changes) => {
    await repeat(() => app.get('/throw/plain'));
    expect((await app.get(`/throw/${name}`)).json).toEqual({ errors: [{ ...ENTRY, ...changes }] });
    expect((await app.get('/throw/plain')).json).toEqual({ errors: [ENTRY] });
  });

  test("is in each client's language and format", async () => {
    await repeat(() => app.get('/throw/bare'));
    const german = await app.get('/throw/bare', { 'accept-language': 'de' });
    expect([german.json.errors[0].detail, german.headers['content-language']]).toEqual(['Nicht gefunden', 'de']);
    const text = await app.get('/throw/bare', { 'accept-language': 'de', accept: 'text/plain' });
    expect(text.text).toBe('404 Not Found\nNicht gefunden\n');
  });

  test("adds to the handler's Vary, and drops its ETag", async () => {
    const responses = await repeat(() => app.get('/varied'));
    expect(responses.map(({ headers }) => [headers.vary, headers.etag])).toEqual(
      each(['Origin, Accept, Accept-Language', undefined]),
    );
  });

  test("has its request's hints, and no other's", async () => {
    const responses = await repeat((time) => app.send('POST /notes', { [`key${time}`]: 1 }));
    expect(responses.map(({ json }) => json.meta.hints)).toEqual(
      [0, 1, 2, 3].map((time) => [`key${time} is not a valid parameter.`]),
    );
    expect((await app.send('POST /notes', {})).json).toEqual({ errors: [ENTRY] });
  });

  test('points at its own parameter where a pipe has thrown it', async () => {
    const responses = await repeat((time) => app.get(time < 3 ? '/songs/x' : '/albums/x'));
    expect(responses.map(({ json }) => json.errors[0].pointer)).toEqual(['song', 'song', 'song', 'album']);
  });
});

test('an exceptions app gets each repeat afresh, and may change it', () => {
  class Counting extends PublicExceptionsApp {
    count = 0;
    call(context) {
      const [entry] = context.errors;
      entry.detail += ` ${++this.count}`;
      if (entry.meta) entry.meta.error += '!';
      return super.call(context);
    }
  }
  return withApp(PLATFORMS[0], { controllers, options: { exceptionsApp: Counting } }, async (app) => {
    const plain = await repeat(() => app.get('/throw/plain'));
    expect(plain.map(({ json }) => json.errors[0].detail)).toEqual([1, 2, 3, 4].map((n) => `Gone for good ${n}`));
    const withMeta = await repeat(() => app.get('/throw/error'));
    expect(withMeta.map(({ json }) => json.errors[0].meta)).toEqual(each({ error: 'Sold!' }));
  });
});

test('a repeat shows its stack only to the request that may see it', () => {
  const debug = (request) => request.headers['x-debug'] === 'yes';
  return withApp(PLATFORMS[0], { controllers, options: { debug } }, async (app) => {
    const responses = await repeat((time) => app.get('/throw/plain', { 'x-debug': time === 2 ? 'yes' : 'no' }));
    expect(responses.map(({ json }) => !!json.meta?.debug)).toEqual([false, false, true, false]);
  });
});
