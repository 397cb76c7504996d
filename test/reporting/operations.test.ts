import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import {
  ConsoleLogger,
  Controller,
  Get,
  Injectable,
  Logger,
  NotFoundException,
  ServiceUnavailableException,
  type LogLevel,
} from '@nestjs/common';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';
import { throwing } from '../support/throwing.js';

const bug = Object.assign(new TypeError('boom\nerror forged \u001b[0m', { cause: new RangeError('root cause') }), {
  config: { token: 'secret' },
});

@Controller()
class Fine {
  @Get() fine() {
    return 'fine';
  }
}
const controllers = [
  Fine,
  throwing({
    bug: () => bug,
    many: () => new AggregateError([new Error('one'), new Error('two')]),
    missing: () => new NotFoundException('secret'),
    down: () => new ServiceUnavailableException(),
  }),
];

let reports = [];
beforeEach(() => void (reports = []));

@Injectable()
class Tracker {
  tag = 'injected';
}
@Injectable()
class ClassReporter {
  constructor(private readonly tracker: Tracker) {}
  report(_error, { status }) {
    reports.push([this.tracker.tag, status]);
  }
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

describeApp('logging and request ids', { controllers, setup: (app) => app.enableCors() }, (app) => {
  test("a 5xx is one entry with stack and causes, and without the request's data", async () => {
    const { json } = await app.send('POST /throw/bug?token=secret', { password: 'secret' }, { 'x-request-id': 'r1' });
    expect(json.meta).toEqual({ requestId: 'r1' });
    expect(app.logs).toEqual([
      expect.stringMatching(
        /^error POST \/throw\/bug 500 \(request r1\): TypeError: boom\\nerror forged \\u001b\[0m .*\n {4}at .*operations\.test\.ts[^]*\nCaused by: RangeError: root cause\n {4}at /,
      ),
    ]);
    expect(app.logs[0]).not.toContain('secret');
  });

  test("an AggregateError's parts are named", async () => {
    await app.get('/throw/many');
    expect(app.logs[0]).toContain('AggregateError: one; two');
  });

  test('a 4xx is one debug line', async () => {
    await app.get('/throw/missing?token=secret', { 'x-request-id': 'r2' });
    expect(app.logs).toEqual(['debug GET /throw/missing 404 (request r2): not_found']);
  });

  test('every response has a new id', async () => {
    const preflight = { origin: 'https://app.example', 'access-control-request-method': 'PUT' };
    const replies = [
      await app.get('/'),
      await app.get('/nope'),
      await app.send('POST /throw/bug', '{'),
      await app.send('OPTIONS /', undefined, preflight),
      await app.get('/', { 'x-request-id': '<>' }),
    ];
    const ids = replies.map(({ headers }) => headers['x-request-id']);
    expect([...new Set(ids)]).toEqual(Array(5).fill(expect.stringMatching(UUID)));
  });

  test("the client's id is reduced", async () => {
    expect((await app.get('/', { 'x-request-id': `a b<c>_@-${'x'.repeat(300)}` })).headers['x-request-id']).toBe(
      `abc_@-${'x'.repeat(249)}`,
    );
  });
});

describeApp(
  'reporters',
  {
    controllers,
    providers: [Tracker],
    options: {
      logClientErrors: false,
      requestId: { header: 'Trace-Id' },
      reporters: [
        () => {
          throw new Error('down');
        },
        () => Promise.reject(new Error('down')),
        () => new Promise(() => undefined),
        (error, context) => reports.push([error, context]),
        ClassReporter,
      ],
    },
  },
  (app) => {
    test('each gets the original error once, whatever the others do', async () => {
      expect(await app.errors('GET /throw/bug?token=secret', undefined, { 'trace-id': 't1' })).toEqual(INTERNAL_ERROR);
      expect(reports).toEqual([
        [bug, { status: 500, requestId: 't1', method: 'GET', path: '/throw/bug' }],
        ['injected', 500],
      ]);
      expect(reports[0][0]).toBe(bug);
      expect(app.logged('error A reporter failed')).toHaveLength(2);
    });

    test('every 5xx is reported, and a 4xx here is neither reported nor logged', async () => {
      await app.get('/throw/missing');
      expect([reports, app.logs]).toEqual([[], []]);
      await app.get('/throw/down');
      expect(reports[1]).toEqual(['injected', 503]);
    });
  },
);

describeApp('requestId: false', { controllers, options: { requestId: false } }, (app) => {
  test('leaves header and meta out', async () => {
    const { headers, json } = await app.get('/throw/bug', { 'x-request-id': 'r1' });
    expect([headers['x-request-id'], json.meta]).toEqual([undefined, undefined]);
  });
});

describeApp("Nest's own logger", { controllers }, (app) => {
  afterEach(() => void jest.restoreAllMocks());

  async function printed(logger) {
    const writes = [process.stdout, process.stderr].map((stream) => jest.spyOn(stream, 'write').mockReturnValue(true));
    app.nest.useLogger(logger);
    await app.get('/throw/missing');
    await app.get('/throw/bug');
    return writes.flatMap(({ mock }) => mock.calls).flatMap(([text]) => /GET \S+ \d+/.exec(String(text)) ?? []);
  }

  test.each([
    [['debug'], ['GET /throw/missing 404', 'GET /throw/bug 500']],
    [['warn'], ['GET /throw/bug 500']],
    [['fatal'], []],
  ])('prints by its levels: %s', async (logLevels: LogLevel[], lines) => {
    expect(await printed(new ConsoleLogger('App', { logLevels }))).toEqual(lines);
  });

  test('a spy on it sees each line, also where it is off', async () => {
    const spies = (['debug', 'error'] as const).map((level) => jest.spyOn(Logger.prototype, level));
    expect([await printed(false), spies.map(({ mock }) => mock.calls.length)]).toEqual([[], [1, 1]]);
  });
});
