import { expect, test } from '@jest/globals';
import { Catch, NotFoundException } from '@nestjs/common';
import { describeApp, PLATFORMS, withApp } from '../support/app.js';
import { Things, answering } from '../support/things.js';

@Catch(NotFoundException)
class NotFoundFilter {
  catch = answering('not found').catch;
}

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

test.each(PLATFORMS)("the app's filter for unknown routes gets those outside the prefix too on %s", (platform) =>
  withApp(
    platform,
    { setup: (app) => app.setGlobalPrefix('api').useGlobalFilters(new NotFoundFilter()) },
    async (app) => {
      expect((await app.get('/nope')).json).toEqual({ by: 'not found' });
    },
  ),
);
