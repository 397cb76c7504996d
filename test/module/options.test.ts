import { describe, expect, test } from '@jest/globals';
import { Body, Controller, Injectable, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { IsInt } from 'class-validator';
import { ErrorsModule, EXCEPTIONS_APP } from 'nestjs-rescue';
import { adapterFor, bootError, PLATFORMS, withApp } from '../support/app.js';
import { send, summary } from '../support/http.js';

class Count {
  @IsInt() n: number;
}
@Controller()
class Counts {
  @Post() create(@Body() count: Count) {
    return count;
  }
}

@Injectable()
class Config {
  status = 400;
}
@Module({ providers: [Config], exports: [Config] })
class ConfigModule {}

const blank = (status) => [status, "n blank: N can't be blank"];

describe.each(PLATFORMS)('set-up on %s', (platform) => {
  test.each([
    [{ debugFromat: 'api' }, '"debugFromat" is unknown. Did you mean "debugFormat"?'],
    [{ validation: { maxError: 1 } }, '"validation.maxError" is unknown. Did you mean "maxErrors"?'],
    [{ validation: { maxDepth: 0 } }, '"validation.maxDepth" must be a positive integer, not 0.'],
    [
      { unpermittedParams: 'rais' },
      `"unpermittedParams" must be one of hint, raise, log, ignore, not 'rais'. Did you mean "raise"?`,
    ],
    [{ debug: 'false' }, `"debug" must be true, false or a function, not 'false'.`],
    [
      { rescueResponses: { A: 'not_fond' } },
      '"rescueResponses.A" is wrong: "not_fond" is not a status from 400 to 599 or the name of one. Did you mean "not_found"?',
    ],
    [{ rescueResponses: { A: { code: 'a' } } }, '"rescueResponses.A.status" is missing.'],
    [
      { rescueResponses: [[undefined, 400]] },
      '"rescueResponses[0]" must be a pair of an error class and its response, not [ undefined, 400 ].',
    ],
    [{ mappers: [1] }, '"mappers[0]" must be a function, not 1.'],
    [{ publicPath: 'no/such' }, `"publicPath" must be the path of a folder, not 'no/such'.`],
    [{ requestId: { header: 'a b' } }, `"requestId.header" must be a header name, not 'a b'.`],
    [{ versioning: { default: 3, latest: 2 } }, '"versioning.default" must not be above "versioning.latest".'],
    [
      { versioning: { deprecated: { 1: { since: 'soon' } } } },
      `"versioning.deprecated.1.since" must be a date, not 'soon'.`,
    ],
    [
      { versioning: { deprecated: { 1: { since: '2026-02-01', sunset: '2026-01-01' } } } },
      '"versioning.deprecated.1.sunset" must not be earlier than "since".',
    ],
    [{ i18n: { locales: ['de_CH'] } }, `"i18n.locales[0]" must be a language tag such as de-CH, not 'de_CH'.`],
    [{ i18n: { locales: ['en'], defaultLocale: 'de' } }, `"i18n.defaultLocale" must be one of en, not 'de'.`],
  ])('%j stops the boot', async (options, message) => {
    expect(await bootError(platform, { options: options as never })).toBe(`nestjs-rescue: option ${message}`);
  });

  test('forRootAsync injects, and checks its options too', async () => {
    const useFactory = async ({ status }) => ({ validation: { status } });
    const imports = [ErrorsModule.forRootAsync({ imports: [ConfigModule], inject: [Config], useFactory })];
    expect(
      await withApp(platform, { options: null, imports, controllers: [Counts] }, (app) => app.errors('POST /')),
    ).toEqual(blank(400));
    const misspelt = [ErrorsModule.forRootAsync({ useFactory: () => ({ debgu: true }) as never })];
    expect(await bootError(platform, { options: null, imports: misspelt })).toContain('Did you mean "debug"?');
  });

  test('apps in one process keep their own options, and one without the module is untouched', () =>
    withApp(platform, { options: { validation: { status: 400 } }, controllers: [Counts] }, (first) =>
      withApp(platform, { options: { unpermittedParams: 'ignore' }, controllers: [Counts] }, (second) =>
        withApp(platform, { options: null, controllers: [Counts] }, async (plain) => {
          expect([await first.errors('POST /'), await second.errors('POST /')]).toEqual([blank(400), blank(422)]);
          const replies = await Promise.all([first, second, plain].map((app) => app.send('POST /', { n: 1, x: 2 })));
          expect(replies.map(({ json }) => json)).toEqual([
            { n: 1, meta: { hints: ['x is not a valid parameter.'] } },
            { n: 1 },
            { n: 1, x: 2 },
          ]);
        }),
      ),
    ));

  test('a second import is a warning, and nothing happens twice', () =>
    withApp(
      platform,
      { imports: [ErrorsModule.forRoot({ debugFormat: 'api' })], controllers: [Counts] },
      async (app) => {
        expect(app.bootWarnings).toEqual([expect.stringContaining('imported more than once')]);
        expect((await app.send('POST /', { n: 1, x: 2 })).json.meta.hints).toHaveLength(1);
      },
    ));

  test('Test.createTestingModule, with the exceptions app overridden', async () => {
    const module = await Test.createTestingModule({ imports: [ErrorsModule.forRoot()], controllers: [Counts] })
      .overrideProvider(EXCEPTIONS_APP)
      .useValue({ call: ({ status }) => (status === 404 ? { body: 'mine' } : undefined) })
      .compile();
    const app = module.createNestApplication(adapterFor(platform), { logger: false });
    await app.listen(0, '127.0.0.1');
    const { port } = app.getHttpServer().address();
    const [invalid, unknown] = [await send(port, 'POST /'), await send(port, 'GET /nope')];
    await app.close();
    expect([summary(invalid), unknown.text]).toEqual([blank(422), 'mine']);
    expect(invalid.headers['x-request-id']).toHaveLength(36);
  });
});

test('an application context needs no HTTP server', async () => {
  @Module({ imports: [ErrorsModule.forRoot(), ConfigModule], controllers: [Counts] })
  class Worker {}
  const context = await NestFactory.createApplicationContext(Worker, { logger: false, abortOnError: false });
  expect(context.get(Config).status).toBe(400);
  await context.close();
});

test("Fastify's inject() gets the same answers", () =>
  withApp('fastify', { controllers: [Counts] }, async (app) => {
    const reply = await app.nest.inject({ method: 'POST', url: '/', payload: {} });
    expect([reply.statusCode, reply.json().errors[0].code, reply.headers['x-request-id'].length]).toEqual([
      422,
      'blank',
      36,
    ]);
  }));
