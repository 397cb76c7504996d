import { beforeEach, expect, test } from '@jest/globals';
import { Controller, Get, Injectable, Module, NotFoundException } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Conditional, ErrorReporter, ErrorsModule, type ConditionalGet } from 'nestjs-rescue';
import { inspect } from 'node:util';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';

let reports = [];
beforeEach(() => void (reports = []));
const collect = (error, context) => reports.push([error, context]);
const fail = (error) => () => {
  throw error;
};
const OUTSIDE = { status: 500, requestId: undefined, method: '', path: '', context: {} };
const remembered = new Error('remembered');

@Controller()
class Jobs {
  constructor(private readonly errors: ErrorReporter) {}
  @Get('record') record() {
    return this.errors.record(() => Promise.reject(new Error('feed')), { context: { feed: 'a' } });
  }
  @Get('remembered') remembered() {
    throw remembered;
  }
  @Get('fresh') fresh(@Conditional() conditional: ConditionalGet) {
    return this.errors.handle(() => conditional.freshWhen({ etag: 1 }), { fallback: () => 'swallowed' });
  }
}

const options = { reporters: [fail(new Error('tracker down')), collect], rescueResponses: { RangeError: 416 } };

describeApp('ErrorReporter', { controllers: [Jobs], options }, (app) => {
  const errors = (): ErrorReporter => app.nest.get(ErrorReporter);

  test('report logs a warning without the context, and tells the reporters', () => {
    const error = new Error('a\nb', { cause: new TypeError('root') });
    errors().report(error, { context: { token: 'secret' } });
    expect(reports).toEqual([
      [error, { ...OUTSIDE, severity: 'warning', handled: true, context: { token: 'secret' } }],
    ]);
    expect(app.logs[0]).toMatch(/^warn Handled: Error: a\\nb\n {4}at [^]*\nCaused by: TypeError: root\n/);
    expect(app.logs[0]).not.toContain('secret');
  });

  test('the status is what a request would get', () => {
    const hostile = new Proxy({}, { get: fail(new Error()), has: fail(new Error()) });
    for (const error of [new RangeError(), new NotFoundException(), null, hostile]) errors().handle(fail(error));
    expect(reports.map(([, { status }]) => status)).toEqual([416, 404, 500, 500]);
  });

  test('handle passes a result on, and swallows an error', async () => {
    expect([errors().handle(() => 4), await errors().handle(async () => 4), reports]).toEqual([4, 4, []]);
    expect(errors().handle(fail(new Error()))).toBeUndefined();
    expect(errors().handle(fail('text'), { fallback: (error) => [error] })).toEqual(['text']);
    expect(
      await errors().handle(() => Promise.reject(new Error()), { fallback: async () => 5, severity: 'info' }),
    ).toBe(5);
    expect(reports.map(([, { severity, handled }]) => `${severity} ${handled}`)).toEqual([
      'warning true',
      'warning true',
      'info true',
    ]);
  });

  test("a fallback's own error is thrown", () => {
    expect(() => errors().handle(fail(new Error('work')), { fallback: fail(new Error('own')) })).toThrow('own');
    expect(reports.map(([{ message }]) => message)).toEqual(['work']);
  });

  test('record passes a result on, and throws an error again', async () => {
    const [early, late] = [new Error('early'), new Error('late')];
    expect(errors().record(() => 4)).toBe(4);
    expect(() => errors().record(fail(early))).toThrow(early);
    await expect(errors().record(() => Promise.reject(late))).rejects.toBe(late);
    const context = { ...OUTSIDE, severity: 'error', handled: false };
    expect(reports).toEqual([
      [early, context],
      [late, context],
    ]);
    expect(app.logged('error Unhandled: Error: ')).toHaveLength(2);
  });

  test('an error is reported once, frozen or not, and so is its cause', () => {
    const cause = new Error();
    const error = Object.freeze(new Error('', { cause }));
    errors().handle(() => errors().record(fail(error)));
    errors().report(error);
    errors().report(cause);
    expect(reports.map(([reported]) => reported)).toEqual([error]);
  });

  test('an error that record throws into a request is reported once', async () => {
    expect(await app.errors('GET /record')).toEqual(INTERNAL_ERROR);
    expect(reports.map(([, { context }]) => context)).toEqual([{ feed: 'a' }]);
  });

  test("each request is its own incident, whose context hides the request's data", async () => {
    await app.get('/remembered?token=secret', { authorization: 'secret' });
    await app.get('/remembered');
    errors().report(remembered);
    const [[, context]] = reports;
    expect([reports.length, context.route, context.request.headers.authorization]).toEqual([
      2,
      'Jobs.remembered',
      'secret',
    ]);
    expect(Object.keys(context)).toEqual(['status', 'requestId', 'method', 'path']);
    expect(inspect(context) + JSON.stringify(context)).not.toContain('secret');
  });

  test("freshWhen's 304 passes through", async () => {
    expect([(await app.get('/fresh', { 'if-none-match': '*' })).status, reports]).toEqual([304, []]);
  });

  test('a wrong argument is refused before the work, and loses no error', () => {
    const [cause, work] = [new Error(), fail(new Error('ran'))];
    expect(() => errors().handle(work, { fallback: 4 as never })).toThrow('"handle.fallback" must be a function');
    expect(() => errors().record(work, { severity: 'fatal' as never })).toThrow('one of error, warning, info');
    expect(() => errors().handle(Promise.resolve() as never)).toThrow('needs the work as a function');
    expect(() => errors().report(cause, { severity: 'warn' as never })).toThrow('"report.severity" must be one of');
    expect(reports.map(([error]) => error)).toEqual([cause]);
  });
});

test.each([true, false])(
  'without HTTP, a class (provided: %s) hears of the boot, and may itself report',
  async (isProvided) => {
    @Injectable()
    class Early {
      constructor(readonly errors: ErrorReporter) {
        errors.report(new Error('boot'));
      }
    }
    @Injectable()
    class Tracker {
      constructor(private readonly early: Early) {}
      report(error) {
        reports.push(`class ${error.message}`);
        this.early.errors.report(new Error('again'));
      }
    }
    const reporters = [Tracker, (error) => reports.push(`function ${error.message}`)];
    @Module({ imports: [ErrorsModule.forRoot({ reporters })], providers: isProvided ? [Early, Tracker] : [Early] })
    class Worker {}

    const app = await NestFactory.createApplicationContext(Worker, { logger: false, abortOnError: false });
    app.get(ErrorReporter).report(new Error('job'));
    await app.close();
    expect(reports).toEqual(['function boot', 'class boot', 'class job', 'function job']);
  },
);
