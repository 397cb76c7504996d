import { beforeEach, expect, test } from '@jest/globals';
import { All, Controller, Get, InternalServerErrorException, Param, Req, Res, StreamableFile } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { once } from 'node:events';
import { connect as connectHttp2, constants } from 'node:http2';
import { connect } from 'node:net';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeApp, IS_EARLY_NEST, NEST_MAJOR, PLATFORMS, withApp } from '../support/app.js';

const reports = [];
let onArrival: () => void;
let work: Promise<unknown>;
beforeEach(() => void reports.splice(0));

const closeOf = (stream) => new Promise((resolve) => stream.once('close', resolve));
const sink = () => new Writable({ write: (_chunk, _encoding, done) => done() });
const endless = () =>
  new Readable({
    read() {
      this.push(Buffer.alloc(65_536));
    },
  });
const begun = () => {
  const source = new PassThrough();
  source.write('first');
  return source;
};
const broken = (error?: Error) => {
  const source = begun();
  setTimeout(() => source.destroy(error), 5);
  return source;
};
const reset = (message: string) => Object.assign(new Error(message), { code: 'ECONNRESET' });

const HANG_UPS = {
  download: (_request, response) => pipeline(endless(), response),
  idle: (_request, response) => pipeline(begun(), response),
  silent: (_request, response) => pipeline(new PassThrough(), response),
  late: (_request, response) => closeOf(response).then(() => pipeline(endless(), response)),
  upload: (request) => pipeline(request, sink()),
  echo: (request, response) => pipeline(request, response),
  wrapped: (request) =>
    pipeline(request, sink()).catch((cause) => Promise.reject(new InternalServerErrorException('Failed', { cause }))),
  signal(_request, response) {
    const controller = new AbortController();
    response.once('close', () => controller.abort());
    return sleep(10_000, undefined, { signal: controller.signal });
  },
};

const FAULTS = {
  sourceClosed: (_request, response) => pipeline(broken(), response),
  sourceAborted: (_request, response) => pipeline(broken(reset('aborted')), response),
  async destroyed(_request, response) {
    response.write('first');
    await sleep(5);
    response.destroy();
    throw reset('aborted');
  },
  async afterwards(_request, response) {
    await closeOf(response.end());
    await pipeline(broken(), sink());
  },
};

const database = (_request, response) => closeOf(response).then(() => Promise.reject(reset('read ECONNRESET')));

@Controller()
class Transfers {
  @All('work/:name') run(@Param('name') name: string, @Req() request, @Res() response) {
    work = { ...HANG_UPS, ...FAULTS, database }[name](request.raw ?? request, response.raw ?? response);
    onArrival?.();
    return work;
  }
  @Get('generator') async *generator() {
    yield 'first';
    await sleep(5);
    throw new Error('Broken');
  }
  @Get('endless') endless() {
    return new StreamableFile(endless());
  }
  @Get('file') file() {
    return new StreamableFile(broken(new Error('Broken')));
  }
}

const options = { reporters: [(_error, { status }) => reports.push(status)], rescueResponses: { AbortError: 503 } };
const setup = (nest, platform) => {
  if (platform === 'fastify')
    nest
      .getHttpAdapter()
      .getInstance()
      .addContentTypeParser('*', (_, __, done) => done(null));
};
const spec = { controllers: [Transfers], options, setup };

/** The number of logged errors, and the reports. */
async function outcome(app) {
  await work?.catch(() => undefined);
  await sleep(10);
  return [app.logs.splice(0).filter((line) => line.startsWith('error')).length, reports.splice(0)];
}

const arrival = () => new Promise<void>((resolve) => (onArrival = resolve));

describeApp('a transfer that breaks off', spec, (app) => {
  async function hangUp(name: string, way: 'destroy' | 'resetAndDestroy') {
    const isUpload = ['upload', 'echo', 'wrapped'].includes(name);
    const rest = isUpload ? 'Content-Type: audio/ogg\r\nContent-Length: 100\r\n\r\nfirst' : '\r\n';
    const socket = connect(app.port, '127.0.0.1');
    socket.write(`${isUpload ? 'PUT' : 'GET'} /work/${name} HTTP/1.1\r\nHost: a\r\n${rest}`);
    await arrival();
    if (['download', 'idle', 'echo'].includes(name)) await once(socket, 'data');
    socket[way]();
    return outcome(app);
  }

  test.each(Object.keys(HANG_UPS))('is no server error if the client hangs up: %s', async (name) => {
    expect(await hangUp(name, 'destroy')).toEqual([0, []]);
    expect(await hangUp(name, 'resetAndDestroy')).toEqual([0, []]);
  });

  test('is no error either if the client leaves a StreamableFile', async () => {
    const socket = connect(app.port, '127.0.0.1');
    socket.write('GET /endless HTTP/1.1\r\nHost: a\r\n\r\n');
    await once(socket, 'data');
    socket.resetAndDestroy();
    // By the time that another request is answered, the first has been dealt with.
    await app.get('/missing');
    expect(await outcome(app)).toEqual([0, []]);
  });

  test('hides no error of another connection', async () => {
    expect(await hangUp('database', 'destroy')).toEqual([1, [500]]);
  });

  test.each(Object.keys(FAULTS))('is a server error if the server is the cause: %s', async (name) => {
    await app.get(`/work/${name}`);
    expect(await outcome(app)).toEqual([1, [500]]);
  });

  test.each(NEST_MAJOR < 12 || IS_EARLY_NEST ? ['/file'] : ['/file', '/generator'])(
    'is logged once: %s',
    async (path) => {
      expect(await app.get(path)).toMatchObject({ text: 'first', complete: false });
      expect(app.logged('error')).toEqual([expect.stringContaining(`GET ${path} 500`)]);
      expect(await outcome(app)).toEqual([1, [500]]);
    },
  );
});

if (PLATFORMS.includes('fastify')) {
  test('over HTTP/2, a cancelled stream is no server error, and a broken source is one', () =>
    withApp('fastify', { ...spec, adapter: new FastifyAdapter({ http2: true }) }, async (app) => {
      const session = connectHttp2(`http://127.0.0.1:${app.port}`);
      const start = async (name, headers = {}) => {
        const stream = session.request({ ':path': `/work/${name}`, ...headers }).on('error', () => undefined);
        await arrival();
        return stream;
      };
      try {
        for (const name of ['download', 'signal']) {
          (await start(name)).close(constants.NGHTTP2_CANCEL);
          expect([name, await outcome(app)]).toEqual([name, [0, []]]);
        }
        for (const name of ['sourceClosed', 'sourceAborted']) {
          await start(name);
          expect([name, await outcome(app)]).toEqual([name, [1, [500]]]);
        }
      } finally {
        session.destroy();
      }
    }));
}
