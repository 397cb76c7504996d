import { expect, test } from '@jest/globals';
import { Catch } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { PLATFORMS, withApp } from '../support/app.js';
import { Things, answering } from '../support/things.js';

@Catch()
class EverythingFilter {
  catch = answering('everything').catch;
}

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
