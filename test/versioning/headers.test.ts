import { expect, test } from '@jest/globals';
import { All, ConflictException, Controller, Get, Header, Redirect, Res, Sse, StreamableFile } from '@nestjs/common';
import { ApiVersion, RespondTo } from 'nestjs-rescue';
import { of } from 'rxjs';
import { describeApp } from '../support/app.js';

const NEXT = '</songs?page=2>; rel="next"';
const DEPRECATION = '<https://example.com/v1>; rel="deprecation"';

const OwnHeaders = (): MethodDecorator => (target, key, descriptor) => {
  Header('Link', NEXT)(target, key, descriptor);
  Header('Vary', 'Cookie')(target, key, descriptor);
};
const rawOf = (response) => response.raw ?? response;

@Controller()
@ApiVersion(1)
class Songs {
  @Get('decorator') @OwnHeaders() decorator() {}
  @All('all') @OwnHeaders() all() {}
  @Get('redirect') @OwnHeaders() @Redirect('/elsewhere') redirect() {}
  @Get('file') @OwnHeaders() file() {
    return new StreamableFile(Buffer.from('a'));
  }
  @Sse('events') events(@Res({ passthrough: true }) response) {
    rawOf(response).setHeader('Link', NEXT).setHeader('Vary', 'Cookie');
    return of({ data: 'a' });
  }
  @Get('passthrough') passthrough(@Res({ passthrough: true }) response) {
    response.header('Link', NEXT).header('Vary', 'Cookie');
  }
  @Get('send') send(@Res() response) {
    response.header('link', [NEXT]).header('vary', 'Cookie').send('a');
  }
  @Get('object') object(@Res() response) {
    rawOf(response)
      .writeHead(200, 'Fine', Object.freeze({ LINK: NEXT, vary: 'Cookie' }))
      .end();
  }
  @Get('list') list(@Res() response) {
    rawOf(response).writeHead(200, ['Link', NEXT, 'Vary', 'Cookie']).end();
  }
  @Get('error') @OwnHeaders() error() {
    throw new ConflictException();
  }
  @Get('appended') appended(@Res({ passthrough: true }) response) {
    response.header('Link', `${response.getHeader('Link')}, ${NEXT}`);
  }
  @Get('formats') @RespondTo('text') formats(@Res() response) {
    response.header('Vary', 'Cookie').send('a');
  }
  @Get('star') @Header('Vary', '*') star() {}
}

const options = { versioning: { deprecated: { 1: { since: '2026-01-01', link: 'https://example.com/v1' } } } };

describeApp("a handler's own headers", { controllers: [Songs], options }, (app) => {
  test.each([
    ...['decorator', 'all', 'file', 'events', 'passthrough', 'send', 'object', 'list'].map((path) => `GET /${path}`),
    'POST /all',
    'HEAD /decorator',
  ])('are added to in %s', async (line) => {
    const { headers } = await app.send(line);
    expect([headers.link, headers.vary]).toEqual([`${NEXT}, ${DEPRECATION}`, 'Cookie, Api-Version']);
  });

  test.each(['/redirect', '/error'])('are added to in %s', async (path) => {
    const { headers } = await app.get(path);
    expect(headers.link).toBe(`${NEXT}, ${DEPRECATION}`);
    expect(headers.vary.split(', ')).toEqual(expect.arrayContaining(['Cookie', 'Api-Version']));
  });

  test('get nothing twice', async () => {
    expect((await app.get('/appended')).headers.link).toBe(`${DEPRECATION}, ${NEXT}`);
    expect((await app.get('/star')).headers.vary).toBe('*');
  });

  test('keep the Vary of @RespondTo', async () => {
    expect((await app.get('/formats')).headers.vary).toBe('Cookie, Api-Version, Accept');
  });
});
