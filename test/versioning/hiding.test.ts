import { expect, test } from '@jest/globals';
import { All, Controller, Get, Head, Next, Param, Post, UseFilters } from '@nestjs/common';
import { ApiVersion, RespondTo } from 'nestjs-rescue';
import { describeApp, NEST_MAJOR, PLATFORMS, withApp } from '../support/app.js';
import { as } from './fixtures.js';

const ownFilter = { catch: (error, host) => host.switchToHttp().getResponse().status(error.status).send('filtered') };

@Controller()
class Songs {
  @Get('songs/featured') @ApiVersion(2, { until: 2 }) featured() {
    return 'featured';
  }
  @Get('songs/feed.txt') @ApiVersion(2) feed() {
    return 'feed';
  }
  @Get('songs/:slug') @RespondTo('text', { extensions: true }) show(@Param('slug') slug) {
    return `song ${slug}`;
  }
  @Get('tapes/first') first() {
    return 'first';
  }
  @Get('tapes/:id') @ApiVersion(2) @RespondTo('text', { extensions: true }) tape(@Param('id') id) {
    return `tape ${id}`;
  }
  @Get('tapes/search') search() {
    return 'search';
  }
  @Get('files/:name') @ApiVersion(2) @RespondTo('text', { extensions: true }) fileAsText(@Param('name') name) {
    return `text ${name}`;
  }
  @Get('files/:name') file(@Param('name') name) {
    return `file ${name}`;
  }
  @Get('filtered') @ApiVersion(2) @UseFilters(ownFilter) filtered() {}
  @Post('charts') @ApiVersion(2) addChart() {}
  @Get('charts') charts() {}
  @Head('probe') @ApiVersion(2) head() {}
  @Get('any') @ApiVersion(2) getAny() {
    return 'get';
  }
  @All('any') any() {
    return 'any';
  }
}

describeApp('a route outside its versions', { controllers: [Songs], options: { methodNotAllowed: true } }, (app) => {
  test.each([
    ['/songs/featured', ['song featured', 'featured', 'song featured']],
    ['/songs/feed.txt', ['song feed', 'feed', 'feed']],
    ['/files/a.txt', ['file a.txt', 'text a', 'text a']],
    ['/any', ['any', 'get', 'get']],
  ])('leaves %s to the others', async (path, expected) => {
    const replies = await Promise.all(['1', '2', '3'].map((version) => app.get(path, as(version))));
    expect(replies.map(({ text }) => text)).toEqual(expected);
    for (const { headers } of replies) expect(headers.vary).toContain('Api-Version');
  });

  test('hides no later literal path', async () => {
    expect((await app.get('/tapes/search')).text).toBe('search');
  });

  test('adds nothing to the answers on URLs that it could not take', async () => {
    const replies = [await app.get('/songs/other'), await app.get('/tapes/first'), await app.send('POST /any')];
    expect(replies.map(({ headers }) => headers.vary)).toEqual(['Accept', undefined, undefined]);
  });

  test('refuses the version where no other route matches, through its own filters', async () => {
    expect(await app.errors('GET /tapes/7')).toEqual([404, 'base not_found: GET /tapes/7 is available from version 2']);
    expect((await app.get('/tapes/7.txt')).text).toContain('GET /tapes/7.txt is available from version 2');
    expect(await app.get('/filtered')).toMatchObject({ status: 404, text: 'filtered' });
  });

  test('still refuses a header that is no version', async () => {
    expect((await app.get('/songs/featured', as('junk'))).json.errors[0].code).toBe('invalid_api_version');
  });

  test('is not among the allowed methods', async () => {
    const replies = [
      ...['1', '2'].map((version) => app.send('DELETE /charts', undefined, as(version))),
      ...['1', '2'].map((version) => app.send('DELETE /probe', undefined, as(version))),
    ];
    expect((await Promise.all(replies)).map(({ status, headers }) => [status, headers.allow])).toEqual([
      [405, 'GET, HEAD'],
      [405, 'GET, HEAD, POST'],
      [404, undefined],
      [405, 'HEAD'],
    ]);
  });
});

test.each(PLATFORMS.filter((platform) => platform !== 'fastify'))(
  'on %s, `next()` runs no handler twice',
  (platform) => {
    const seen = [];
    @Controller()
    class Passing {
      @Get('a/new') @ApiVersion(2) later() {}
      @Get('a/:id') pass(@Next() next) {
        seen.push('pass');
        next();
      }
    }
    return withApp(platform, { controllers: [Passing] }, async (app) => {
      expect(await app.errors('GET /a/new')).toEqual([404, 'base not_found: GET /a/new is available from version 2']);
      expect(seen).toEqual(['pass']);
    });
  },
);

test('versions apply to a wildcard in its old spelling', () => {
  const wildcard = NEST_MAJOR > 10 ? 'files/(.*)' : 'files/*';
  @Controller()
  class Old {
    @Get(wildcard) one() {
      return 'one';
    }
    @Get(wildcard) @ApiVersion(2) two() {
      return 'two';
    }
  }
  return withApp('express', { controllers: [Old] }, async (app) => {
    expect([(await app.get('/files/a')).text, (await app.get('/files/a', as('2'))).text]).toEqual(['one', 'two']);
  });
});
