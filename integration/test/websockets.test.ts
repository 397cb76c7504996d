import { UseFilters, UseGuards } from '@nestjs/common';
import { MessageBody, SubscribeMessage, WebSocketGateway, WsException } from '@nestjs/websockets';
import { NativeErrors, Rescue } from 'nestjs-rescue';
import { wsErrors } from 'nestjs-rescue/websockets';
import { after, before, beforeEach, describe, test } from 'node:test';
import { concat, defer, of } from 'rxjs';
import { bootError, NEST_MAJOR, TestApp } from '../../test/support/test-app.js';
import { expect, withApp } from './support/kit.js';
import { ADAPTERS } from './transports/sockets.js';
import {
  ENTRIES,
  fail,
  Filtered,
  filterOf,
  forgetIncidents,
  HandingOn,
  GERMAN_NOT_FOUND,
  OPTIONS,
  published,
  reports,
  Rescuing,
  UUID,
} from './transports/songs.js';

function byFilter(_error, host) {
  const client = host.switchToWs().getClient();
  if (client.handshake) client.emit('filtered', 1);
  else client.send('{"event":"filtered","data":1}');
}

@WebSocketGateway()
@UseFilters(filterOf(Filtered, byFilter))
class SongsGateway extends Rescuing {
  override readonly fallback = { event: 'song', data: 'a cached song' } as never;

  @SubscribeMessage('fine') fine(@MessageBody() data: unknown) {
    return { event: 'song', data };
  }
  @SubscribeMessage('find') async find(@MessageBody() id: string) {
    return fail(id);
  }
  @SubscribeMessage('stream') stream() {
    return concat(
      of(null),
      defer(() => fail('7')),
    );
  }
  @SubscribeMessage('own') own(@MessageBody() error: string | object) {
    throw new WsException(error);
  }
  @SubscribeMessage('guarded') @UseGuards({ canActivate: () => false }) guarded() {}
  @SubscribeMessage('native') @NativeErrors() native() {
    fail('bug');
  }
  @SubscribeMessage('handedOn') @UseFilters(HandingOn) handedOn() {
    fail('bug');
  }
}

const replyFor = (entry, pattern) => ({
  status: 'error',
  message: entry.detail,
  statusCode: entry.status,
  errors: [entry],
  ...(entry.status === 500 && { meta: { requestId: expect.stringMatching(UUID) } }),
  cause: { pattern },
});

for (const [name, { connect, ...adapter }] of Object.entries(ADAPTERS)) {
  const specWith = (options) => ({ ...adapter, options, providers: [SongsGateway] });

  describe(`wsErrors() with ${name}`, () => {
    const app = new TestApp(name === 'ws' ? 'fastify' : 'express');
    let client;
    before(async () => {
      await app.start(specWith({ ...OPTIONS, transports: [wsErrors()] }));
      client = await connect(app.port);
    });
    beforeEach(() => void app.logs.splice(0));
    forgetIncidents();
    after(() => (client.close(), app.stop()));

    test('whatever is thrown is an exception event with the entries of HTTP, on a socket that stays open', async () => {
      for (const [id, entry] of Object.entries(ENTRIES))
        expect(await client.ask('find', id)).toEqual({ event: 'exception', data: replyFor(entry, 'find') });
      expect((await client.ask('stream')).data).toEqual(replyFor(ENTRIES[7], 'stream'));
      expect((await client.ask('handedOn')).data).toEqual(replyFor(ENTRIES.locked, 'handedOn'));
    });

    test('a bug is logged, reported and published once', async () => {
      const { requestId } = (await client.ask('find', 'bug')).data.meta;
      expect(app.logs.map((line) => line.split(':')[0])).toEqual([`error WS find 500 (request ${requestId})`]);
      const common = { error: new TypeError('secret'), status: 500, route: 'SongsGateway.find', requestId };
      expect(reports).toEqual([{ ...common, method: 'WS', path: 'find' }]);
      expect(published).toEqual([{ ...common, transport: 'ws', codes: ['internal_server_error'] }]);
    });

    test("a @Rescue handler's result is sent as the handler's own would be", async () => {
      expect(await client.ask('find', 'stale')).toEqual({ event: 'song', data: 'a cached song' });
    });

    test("the handshake's language", async () => {
      const german = await connect(app.port, { 'accept-language': 'de' });
      const { data } = await german.ask('find', 'gone').finally(german.close);
      expect(data.message).toBe(GERMAN_NOT_FOUND);
    });

    test("successes, WsException, the app's filters and @NativeErrors are as without the module", async () => {
      const messages = [
        ['fine', { a: 1 }],
        ['find', 'filtered'],
      ];
      // Before Nest 12, its own exceptions never reach a client of ws.
      if (name !== 'ws' || NEST_MAJOR >= 12)
        messages.push(['own', 'Own'], ['own', { a: 1 }], ['guarded', 'a'], ['native', 'a']);
      const observe = (options) =>
        withApp(app.platform, specWith(options && { transports: [wsErrors()] }), async (other) => {
          const own = await connect(other.port);
          const answers = [];
          for (const [event, data] of messages) answers.push(await own.ask(event, data));
          own.close();
          return { answers, logs: other.logs.map((line) => line.split('\n')[0]) };
        });
      const now = await observe(true);
      expect(now).toEqual(await observe(null));
      expect(now.answers[1]).toEqual({ event: 'filtered', data: 1 });
    });
  });
}

test('wsErrors({ ack: true }) answers the acknowledgement where there is one', async () => {
  const spec = { options: { transports: [wsErrors({ ack: true })] }, providers: [SongsGateway] };
  await withApp('express', spec, async (app) => {
    const client = await ADAPTERS['socket.io'].connect(app.port);
    const events = [];
    client.socket.onAny((event) => events.push(event));
    const acked = (event, data) => client.socket.timeout(15_000).emitWithAck(event, data);
    try {
      expect(await acked('find', '7')).toEqual(replyFor(ENTRIES[7], 'find'));
      expect(await acked('guarded', 'a')).toMatchObject({ status: 'error', message: 'Forbidden resource' });
      expect(await acked('own', { a: 1 })).toEqual({ a: 1 });
      expect((await client.ask('find', '7')).data).toEqual(replyFor(ENTRIES[7], 'find'));
      expect(events).toEqual(['exception']);
    } finally {
      client.close();
    }
  });
});

test('a wrong set-up stops the boot', async () => {
  @WebSocketGateway()
  class Mistaken {
    @SubscribeMessage('find') @Rescue(Filtered) find() {}
  }
  expect(await bootError('express', { options: { transports: [wsErrors()] }, providers: [Mistaken] })).toMatch(
    '@Rescue on Mistaken.find: it cannot be on a method that answers calls.',
  );
  expect(await bootError('express', { options: { transports: [wsErrors as never] } })).toMatch(
    'option "transports[0]" must be the result of graphqlErrors(), rpcErrors() or wsErrors()',
  );
  expect(await bootError('express', { options: { transports: [wsErrors(), wsErrors()] } })).toMatch(
    'has wsErrors() twice',
  );
  expect(() => wsErrors({ akc: true } as never)).toThrow('option "wsErrors.akc" is unknown');
});
