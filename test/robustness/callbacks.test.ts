import { afterEach, expect, test } from '@jest/globals';
import { Body, Controller, Get, NotFoundException, Post, Req, StreamableFile } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsOptional, ValidateBy, ValidateIf } from 'class-validator';
import fc from 'fast-check';
import { Rescue } from 'nestjs-rescue';
import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { setImmediate as tick, setTimeout as sleep } from 'node:timers/promises';
import { describeApp } from '../support/app.js';
import { forAll, PROPERTY_TIMEOUT } from '../support/property.js';
import { make, recipes, SECRET } from '../support/thrown-values.js';
import { expectWellFormed } from '../support/well-formed.js';

// Jest fails a test during which a rejection goes unhandled. Anywhere else, that would end the process.

let fault: { callback: string; way: string; recipe };

const WAYS = {
  throws: (thrown) => {
    throw thrown();
  },
  rejects: (thrown) => Promise.reject(thrown()),
  rejectsLater: (thrown) => tick().then(() => Promise.reject(thrown())),
};

/** A callback of the app that gives `result`, unless it is the one whose turn it is to fail. */
const faulty = (callback, result?) => () =>
  fault?.callback === callback ? WAYS[fault.way](() => make(fault.recipe)) : result;

const rule = (validate) => ValidateBy({ name: 'custom', validator: { validate } });

class Form {
  @Allow() @Transform(faulty('transform', 1)) transformed;
  @Allow() @Type(((_options) => faulty('type', Object)()) as never) typed;
  @ValidateIf(faulty('condition', true)) @IsInt() conditional;
  @IsOptional() @IsInt({ message: faulty('message', 'No') }) worded;
  @rule(() => sleep(1, true)) slow;
  @rule(faulty('constraint', true)) checked;
  @rule(faulty('constraint', true)) checkedAgain;
}
const FORM = { transformed: 1, typed: {}, conditional: 1 };

class Locked extends Error {}
let onArrival: () => void;
const gone = (request) => (onArrival(), once(request.socket, 'close').catch(() => undefined));
// Nest 11.1.0 logs an abandoned download by itself, with or without this module.
const fileOf = (stream) => new StreamableFile(stream).setErrorLogger(() => {});

@Controller()
class Things {
  @Post('form') form(@Body() _form: Form) {
    return {};
  }
  @Get('missing') missing() {
    throw new NotFoundException();
  }
  @Get('bug') bug() {
    throw new Error(SECRET);
  }
  @Get('locked') locked() {
    throw new Locked();
  }
  @Rescue(Locked) onLocked() {
    return faulty('rescue')();
  }

  @Get('late/missing') async lateMissing(@Req() request) {
    await gone(request);
    throw new NotFoundException();
  }
  @Get('late/bug') async lateBug(@Req() request) {
    await gone(request);
    throw new Error('Late');
  }
  @Get('late/stream') lateStream() {
    const stream = new Readable({ read() {} });
    stream.push('begun');
    onArrival();
    return fileOf(stream);
  }
  @Get('late/download') lateDownload() {
    const stream = new Readable({ read() {} });
    stream.push('begun');
    return fileOf(stream.once('resume', () => setImmediate(onArrival)));
  }
}

const reports = [];
const options = {
  mappers: [faulty('mapper')],
  reporters: [faulty('reporter'), (_error, { status }) => reports.push(status)],
  i18n: { locales: ['en', 'de'], resolve: faulty('resolver') },
  debug: faulty('debug', false),
};

// For each callback: a request that reaches it, and its status where the callback's failure does not decide.
const CALLBACKS: Record<string, [line: string, body?: object, status?: number]> = {
  mapper: ['GET /missing', undefined, 404],
  resolver: ['POST /form', { ...FORM, stray: 1 }, 201],
  debug: ['GET /missing', undefined, 404],
  reporter: ['GET /bug', undefined, 500],
  rescue: ['GET /locked'],
  constraint: ['POST /form', FORM],
  transform: ['POST /form', FORM],
  type: ['POST /form', FORM],
  condition: ['POST /form', FORM],
  message: ['POST /form', { ...FORM, worded: 'a' }],
};

describeApp("the app's own code failing", { controllers: [Things], options }, (app) => {
  afterEach(() => void (fault = undefined));

  async function check(current) {
    fault = current;
    reports.length = app.logs.length = 0;
    const [line, body, status] = CALLBACKS[fault.callback];
    const reply = await app.send(line, body);
    await tick();
    await tick();
    expect(app.logs).not.toEqual([]);
    expect(reports).toEqual(reply.status >= 500 ? [reply.status] : []);
    if (status) expect(reply.status).toBe(status);
    if (reply.status !== 201) expectWellFormed(reply);
    if (reply.status === 500) expect(reply.text).not.toContain(SECRET);
  }

  test(
    'never ends the process, goes unlogged or leaves a request unanswered',
    () => {
      const [callbacks, ways] = [Object.keys(CALLBACKS), Object.keys(WAYS)];
      const faults = fc.record({
        callback: fc.constantFrom(...callbacks),
        way: fc.constantFrom(...ways),
        recipe: recipes,
      });
      const examples = callbacks.flatMap((callback) =>
        ways.flatMap((way) =>
          ['none', 'hostile'].map((finish) => ({
            callback,
            way,
            recipe: { base: 'error', value: 'null', members: [], finish },
          })),
        ),
      );
      return forAll(faults, check, examples);
    },
    PROPERTY_TIMEOUT,
  );

  test('nor does a logger that throws', async () => {
    const { push } = app.logs;
    app.logs.push = () => {
      throw new Error('The disk is full');
    };
    try {
      fault = {
        callback: 'reporter',
        way: 'rejects',
        recipe: { base: 'error', value: 'null', members: [], finish: 'none' },
      };
      expect([(await app.errors('GET /missing'))[0], await app.errors('GET /bug')]).toEqual([
        404,
        [500, 'base internal_server_error: Internal Server Error'],
      ]);
    } finally {
      app.logs.push = push;
    }
  });
});

describeApp('a client that disconnects', { controllers: [Things], options }, (app) => {
  /** Sends `text`, and hangs up once `isTime` has come. Returns what was then logged and reported. */
  async function hangUp(text, isTime: Promise<unknown>, way: 'destroy' | 'resetAndDestroy') {
    reports.length = app.logs.length = 0;
    const closed = once(app.nest.getHttpServer(), 'connection').then(
      ([socket]) => new Promise((resolve) => socket.on('close', resolve)),
    );
    const socket = connect(app.port, '127.0.0.1').resume();
    socket.write(text);
    await isTime;
    socket[way]();
    await closed;
    // By the time that another request is answered, the first has been dealt with.
    expect((await app.send('POST /form', FORM)).status).toBe(201);
    return [...app.logged('error').map((line) => /: (.*?) Error/.exec(line)?.[1] ?? line), ...reports];
  }

  const ways = fc.constantFrom('destroy' as const, 'resetAndDestroy' as const);

  test(
    'at any byte of its request is no server error',
    () => {
      const body = JSON.stringify({ ...FORM, padding: 'x'.repeat(100) });
      const head = 'POST /form HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\n';
      const requests = fc.constantFrom(
        `${head}Content-Length: ${body.length}\r\n\r\n${body}`,
        `${head}Transfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`,
      );
      return forAll(fc.tuple(requests, fc.integer({ min: 1, max: 260 }), ways), async ([text, length, way]) => {
        const accepted = once(app.nest.getHttpServer(), 'connection').then(() => sleep(2));
        expect(await hangUp(text.slice(0, length), accepted, way)).toEqual([]);
      });
    },
    PROPERTY_TIMEOUT,
  );

  test.each([
    ['missing', []],
    ['bug', ['Error: Late', 500]],
    ['stream', []],
    ['download', []],
  ])('while /late/%s is at work', async (name, expected) => {
    for (const way of ['destroy', 'resetAndDestroy'] as const) {
      const arrived = new Promise<void>((resolve) => (onArrival = resolve));
      expect(await hangUp(`GET /late/${name} HTTP/1.1\r\nHost: a\r\n\r\n`, arrived, way)).toEqual(expected);
    }
  });
});
