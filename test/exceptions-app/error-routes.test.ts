import view from '@fastify/view';
import { expect, test } from '@jest/globals';
import { Controller, Inject, Render, Scope, UseGuards } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import ejs from 'ejs';
import { ErrorRoute, PASS, type ErrorContext } from 'nestjs-rescue';
import { describeApp, folder } from '../support/app.js';
import { Statuses } from './fixtures.js';

@Controller()
@UseGuards({ canActivate: () => false })
class Pages {
  @ErrorRoute() any({ status }: ErrorContext) {
    return status === 401 ? undefined : { body: 'any' };
  }
  @ErrorRoute('5xx') server({ status }: ErrorContext) {
    return status === 502 ? undefined : { body: '5xx' };
  }
  @ErrorRoute(503) @ErrorRoute(504) down() {
    return { body: 'down' };
  }
  @ErrorRoute(410) @Render('page.ejs') gone({ errors }: ErrorContext) {
    return { headers: { 'X-Page': 'yes' }, body: { text: `<${errors[0].code}>` } };
  }
  @ErrorRoute(411) @Render('page.ejs') locals() {
    return { text: 'locals' };
  }
  @ErrorRoute(413) @Render('page.ejs') passes() {
    return PASS;
  }
  @ErrorRoute(412) @Render('missing.ejs') broken() {
    return {};
  }
}
@Controller({ scope: Scope.REQUEST })
class ScopedPages {
  constructor(@Inject(REQUEST) private readonly request) {}
  @ErrorRoute(404) lost() {
    return { body: `lost ${this.request.url}` };
  }
}

const views = folder({ 'page.ejs': '<p><%= text %></p>' });
function setup(app, platform) {
  if (platform === 'fastify')
    return void app.getHttpAdapter().getInstance().register(view, { engine: { ejs }, root: views });
  if (platform === 'node') return void app.setViewEngine({ engine: { ejs }, root: views });
  app.setBaseViewsDir(views);
  app.engine('ejs', ejs.renderFile);
}

describeApp(
  '@ErrorRoute',
  {
    controllers: [Statuses, Pages, ScopedPages],
    setup,
    options: { exceptionsApp: () => ({ body: 'app' }) },
  },
  (app) => {
    test.each([
      [503, 'down'],
      [504, 'down'],
      [500, '5xx'],
      [502, 'any'],
      [400, 'any'],
      [401, 'app'],
      [410, '<p>&lt;gone&gt;</p>'],
      [411, '<p>locals</p>'],
      [413, ''],
    ])('%i is answered with %s', async (status, text) => {
      expect(await app.get(`/status/${status}`)).toMatchObject({ status, text });
    });

    test('@Render sends HTML, and its failure goes to the failsafe', async () => {
      expect((await app.get('/status/410')).headers).toMatchObject({
        'content-type': 'text/html; charset=utf-8',
        'x-page': 'yes',
      });
      expect((await app.get('/status/412')).text).toMatch(/^500 Internal Server Error\n/);
    });

    test('no URL reaches it, and a request-scoped one gets its request', async () => {
      expect([(await app.get('/down')).text, (await app.get('/')).text]).toEqual(['lost /down', 'lost /']);
    });
  },
);
