import { expect, test } from '@jest/globals';
import { Controller, Get, UseInterceptors } from '@nestjs/common';
import { ApiVersion, Conditional } from 'nestjs-rescue';
import { tap } from 'rxjs';
import { PLATFORMS, withApp } from '../support/app.js';

/** It has what the module knows a `CacheInterceptor` by. */
class Recorder {
  keys = [];
  values = [];
  isRequestCacheable = () => true;
  trackBy = (_context) => 'songs';

  intercept(context, next) {
    this.keys.push(this.trackBy(context));
    return next.handle().pipe(tap((value) => this.values.push(value)));
  }
}

test.each(PLATFORMS)('caches and conditional requests, which wrap one method of Nest, both work on %s', (platform) => {
  const recorder = new Recorder();

  @Controller('songs')
  class Songs {
    @Get() @ApiVersion(1) @UseInterceptors(recorder) list(@Conditional() conditional) {
      conditional.freshWhen({ etag: 'a' });
      return [];
    }
  }

  return withApp(platform, { controllers: [Songs] }, async (app) => {
    const { etag } = (await app.get('/songs')).headers;
    expect((await app.get('/songs', { 'if-none-match': etag })).status).toBe(304);
    expect(recorder.values).toStrictEqual([[]]);
    expect(recorder.keys).not.toContain('songs');
  });
});
