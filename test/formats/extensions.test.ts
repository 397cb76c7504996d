import { expect, test } from '@jest/globals';
import { Controller, ForbiddenException, Get, NotFoundException, Param, Post, Query, Req } from '@nestjs/common';
import { ApiVersion, RespondTo, ResponseFormat } from 'nestjs-rescue';
import { createServer } from 'node:http';
import { describeApp, PLATFORMS, withApp } from '../support/app.js';
import { BROWSER, send } from '../support/http.js';

const say = (...values) => JSON.stringify(values);

@Controller('posts')
@RespondTo('json', 'xml', 'text/csv', { extensions: true })
class Posts {
  @Get() list(@ResponseFormat() format: string, @Query('q') q?: string) {
    return say(format, q);
  }
  @Get('feed.xml') @RespondTo('xml') feed() {
    return say('feed');
  }
  @Get('export') @RespondTo('json') export() {
    return say('export');
  }
  @Get('url') url(@Req() request) {
    return say(request.url, request.originalUrl);
  }
  @Get('missing') missing() {
    throw new NotFoundException();
  }
  @Get(':id') show(@ResponseFormat() format: string, @Param('id') id: string) {
    return say(format, id);
  }
  @Get(':id') @ApiVersion(2) showLater(@Param('id') id: string) {
    return say('v2', id);
  }
  @Post(':id') @RespondTo('json') update(@Param('id') id: string) {
    return say(id);
  }
}

@Controller()
@RespondTo('json', { extensions: true })
class Guarded {
  @Get('secrets') secrets() {
    return say('secret');
  }
  @Get('vault') vault() {
    return say('secret');
  }
}

const refuse = (_request, response) => response.writeHead(403).end();

const spec = {
  controllers: [Posts, Guarded],
  options: { methodNotAllowed: true, requestId: false as const },
  configure: (consumer) =>
    consumer
      .apply(() => {
        throw new ForbiddenException();
      })
      .forRoutes('secrets'),
  setup: (nest) => nest.use('/vault', refuse),
};

describeApp('path extensions', spec, (app) => {
  test.each([
    ['/posts.xml?q=a.json', ['xml', 'a.json'], 'application/xml'],
    ['/posts?q=a.xml', ['json', 'a.xml'], 'application/json'],
    ['/posts/1.json', ['json', '1'], 'application/json'],
    ['/posts/1.CSV', ['text/csv', '1'], 'text/csv'],
    ['/posts/v1.2.xml', ['xml', 'v1.2'], 'application/xml'],
    ['/posts/1.json.xml', ['xml', '1.json'], 'application/xml'],
    ['/posts/1.html', ['json', '1.html'], 'application/json'],
    ['/posts/.json', ['json', '.json'], 'application/json'],
    ['/posts/1%2Exml', ['json', '1.xml'], 'application/json'],
    ['/posts/feed.xml', ['feed'], 'application/xml'],
    ['/posts/url.json?a=1', ['/posts/url.json?a=1', '/posts/url.json?a=1'], 'application/json'],
  ])('%s gives %j', async (path, values, type) => {
    const { text, headers } = await app.get(path);
    expect([text, headers['content-type']]).toEqual([say(...values), `${type}; charset=utf-8`]);
  });

  test('the extension decides against Accept, for an error too', async () => {
    expect((await app.get('/posts/1.json', { accept: 'application/xml' })).text).toBe(say('json', '1'));
    expect((await app.get('/posts/1.xml', { accept: 'image/png' })).text).toBe(say('xml', '1'));
    expect(await app.errors('GET /posts/missing.json', undefined, BROWSER)).toEqual([404, 'base not_found: Not Found']);
  });

  test('versions apply', async () => {
    expect((await app.get('/posts/1.xml', { 'api-version': '2' })).text).toBe(say('v2', '1'));
  });

  test('a route without the option gets no cut path', async () => {
    expect((await app.send('POST /posts/1.json')).text).toBe(say('1.json'));
    expect(await app.errors('GET /posts/export.json')).toEqual([
      404,
      'base not_found: No route matches GET /posts/export.json',
    ]);
  });

  test("an extension is no way past a path's middleware", async () => {
    for (const path of ['/secrets', '/secrets.json', '/vault', '/vault.json'])
      expect([path, (await app.get(path)).status]).toEqual([path, 403]);
  });

  test('a path with an extension is known to methodNotAllowed', async () => {
    expect(await app.send('DELETE /posts.json')).toMatchObject({ status: 405, headers: { allow: 'GET, HEAD' } });
  });
});

test.each(PLATFORMS)("extensions work for requests that bypass the app's server on %s", (platform) =>
  withApp(platform, spec, async (app) => {
    // As a serverless wrapper does, this calls the platform's own listener, which is the last.
    const server = createServer(app.nest.getHttpServer().listeners('request').at(-1));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const get = (path) => send((server.address() as { port: number }).port, `GET ${path}`);
    try {
      expect((await get('/posts/1.xml')).text).toBe(say('xml', '1'));
      expect((await get('/posts.csv?q=a')).text).toBe(say('text/csv', 'a'));
      expect([(await get('/secrets.json')).status, (await get('/vault.json')).status]).toEqual([403, 403]);
    } finally {
      server.close();
    }
  }),
);

test('a wrong option is refused', () => {
  expect(() => RespondTo('json', { extension: true } as never)).toThrow('Did you mean "extensions"?');
  expect(() => RespondTo({ extensions: true })).toThrow('needs at least one format');
  expect(() => RespondTo('application/vnd.ms-excel', { extensions: true })).toThrow('no extension is known');
});
