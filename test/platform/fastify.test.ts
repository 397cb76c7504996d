import { expect, test } from '@jest/globals';
import { Controller, Get, Res } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { once } from 'node:events';
import { connect } from 'node:http2';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { withApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';
import { Things } from '../support/things.js';

test('a Fastify response that is still in its onSend hooks when the handler throws goes out once', () => {
  @Controller()
  class Hasty {
    @Get() get(@Res() reply) {
      reply.send('whole');
      throw new Error('late');
    }
  }
  const setup = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('onSend', () => sleep(10));
  return withApp('fastify', { controllers: [Hasty], setup }, async (app) => {
    expect(await app.get('/')).toMatchObject({ status: 200, text: 'whole', complete: true });
    expect(app.logged('error')).toEqual([expect.stringContaining('late')]);
  });
});

test('Fastify over HTTP/2', () =>
  withApp('fastify', { controllers: [Things], adapter: new FastifyAdapter({ http2: true }) }, async (app) => {
    const session = connect(`http://127.0.0.1:${app.port}`);
    const stream = session.request({ ':path': '/guard', 'x-request-id': 'r1' });
    const [[headers], body] = await Promise.all([once(stream, 'response'), json(stream)]);
    session.close();
    expect([headers[':status'], headers['x-request-id'], body]).toEqual([
      409,
      'r1',
      { errors: [{ status: 409, pointer: 'base', code: 'conflict', detail: 'Here' }] },
    ]);
  }));

test("a Fastify reply's own serializer does not get the envelope", () => {
  const setup = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('preHandler', async (_request, reply) => void reply.serializer(() => 'packed'));
  return withApp('fastify', { controllers: [Things], setup }, async (app) => {
    expect(await app.errors('GET /guard')).toEqual([409, 'base conflict: Here']);
  });
});

test('a Fastify onSend hook that always fails shows nothing', () => {
  const setup = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('onSend', () => Promise.reject(new Error('secret')));
  return withApp('fastify', { controllers: [Things], setup }, async (app) => {
    expect(await app.errors('GET /items/1')).toEqual(INTERNAL_ERROR);
    expect(await app.errors('GET /guard')).toEqual(INTERNAL_ERROR);
    expect(await app.errors('POST /echo', '{')).toEqual(INTERNAL_ERROR);
    expect(app.logged('error').at(-1)).toContain('secret');
    expect(await app.errors('GET /nope')).toEqual(INTERNAL_ERROR);
  });
});

test('a Fastify onSend hook sees the headers of a repeated error, and may change its text', () => {
  const setup = (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('onSend', async (_request, reply, text) =>
        JSON.stringify([...['x-request-id', 'vary', 'content-type'].map((name) => reply.getHeader(name)), text]),
      );
  return withApp('fastify', { controllers: [Things], setup }, async (app) => {
    const body = '{"errors":[{"status":409,"pointer":"base","code":"conflict","detail":"Here"}]}';
    for (const id of ['r1', 'r2', 'r3']) {
      const response = await app.get('/guard', { 'x-request-id': id });
      expect(response.json).toEqual([id, 'Accept', 'application/json; charset=utf-8', body]);
    }
  });
});
