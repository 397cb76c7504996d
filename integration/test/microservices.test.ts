import { APP_FILTER } from '@nestjs/core';
import { ClientProxyFactory, Transport } from '@nestjs/microservices';
import { rpcErrors } from 'nestjs-rescue/microservices';
import { after, before, beforeEach, describe, test } from 'node:test';
import { catchError, lastValueFrom, of, toArray } from 'rxjs';
import { TestApp } from '../../test/support/test-app.js';
import { expect, freePort } from './support/kit.js';
import { ask, errorFor, RescuingAll, ScopedSongs, Songs, startMicroservice, TENANT } from './transports/rpc-app.js';
import { ENTRIES, filterOf, forgetIncidents, OPTIONS, published, reports } from './transports/songs.js';

const METADATA = { controllers: [Songs, ScopedSongs, RescuingAll], providers: [TENANT] };

const hybrid = (hybridOptions) => async (transport, options) => {
  const setup = (nest) => (nest.connectMicroservice(transport, hybridOptions), nest.startAllMicroservices());
  const app = await new TestApp('express').start({ ...METADATA, options, setup });
  return { logs: app.logs, close: () => app.stop() };
};

const APPS = {
  'a microservice without HTTP': (transport, options) => startMicroservice(transport, options, METADATA),
  'a hybrid app': hybrid({}),
  'a hybrid app with inheritAppConfig': hybrid({ inheritAppConfig: true }),
};

const tcp = async () => ({ transport: Transport.TCP, options: { host: '127.0.0.1', port: await freePort() } }) as const;

for (const [name, start] of Object.entries(APPS)) {
  const open = async (options) => {
    const transport = await tcp();
    const { logs, close } = await start(transport, options);
    const client = ClientProxyFactory.create(transport);
    return { client, logs, close: async () => (await client.close(), close()) };
  };

  describe(`rpcErrors() over TCP in ${name}`, () => {
    let client, logs, close;
    before(async () => void ({ client, logs, close } = await open({ ...OPTIONS, transports: [rpcErrors()] })));
    beforeEach(() => void logs.splice(0));
    forgetIncidents();
    after(() => close());

    test("whatever is thrown is the reply's error, with the entries of HTTP", async () => {
      for (const id of Object.keys(ENTRIES)) expect(await ask(client, 'find', { id })).toEqual(errorFor(id));
      expect(await ask(client, 'handedOn')).toEqual(errorFor('locked'));
    });

    test('a stream fails after its replies', async () => {
      const all = (id) =>
        lastValueFrom(
          client.send('stream', { id }).pipe(
            catchError((error) => of({ error })),
            toArray(),
          ),
        );
      expect(await all('7')).toEqual(['first', errorFor(7)]);
      expect(await all('locked')).toEqual(['first', errorFor('locked')]);
      expect(await all('stale')).toEqual(['first', 'a cached song']);
    });

    test("a message's bug and an event's are each logged, reported and published once", async () => {
      client.emit('played', { id: 'bug' });
      const { requestId } = (await ask(client, 'find', { id: 'bug' })).error.meta;
      expect(logs.map((line) => line.split(' (')[0]).sort()).toEqual(['error RPC find 500', 'error RPC played 500']);
      const common = { error: new TypeError('secret'), status: 500, route: 'Songs.find', requestId };
      expect([reports.length, published.length]).toEqual([2, 2]);
      expect(reports).toContainEqual({ ...common, method: 'RPC', path: 'find' });
      expect(published).toContainEqual({ ...common, transport: 'rpc', codes: ['internal_server_error'] });
    });

    test("a @Rescue handler's result is the reply, also on a request-scoped controller", async () => {
      expect(await ask(client, 'find', { id: 'stale' })).toBe('a cached song');
      expect(await ask(client, 'scoped', { tenant: 'ada' })).toBe('a song of ada');
      // Its provider has failed: a description applies, and a handler has no instance to run on.
      expect(await ask(client, 'scoped', { tenant: 'locked' })).toEqual(errorFor('locked'));
      expect(await ask(client, 'scoped', { tenant: 'stale' })).toEqual(errorFor('bug'));
    });

    test('@Rescue(Error) leaves an RpcException alone', async () => {
      expect((await ask(client, 'all', {})).error.statusCode).toBe(418);
      expect(await ask(client, 'all', { isOwn: true })).toEqual({ error: { status: 'error', message: 'Own' } });
    });

    test("successes, RpcException, the app's filters and @NativeErrors are as without the module", async () => {
      const messages = [
        ['fine', { a: [1] }],
        ['own', { error: 'Own' }],
        ['own', { error: { a: 1 } }],
        ['guarded'],
        ['native'],
        ['nope'],
        ['find', { id: 'filtered' }],
      ];
      const observe = async (options) => {
        const other = await open(options);
        other.client.emit('skipped', {});
        const answers = [];
        for (const [pattern, data] of messages) answers.push(await ask(other.client, pattern as string, data));
        await other.close();
        return { answers, logs: other.logs.map((line) => line.split('\n')[0]) };
      };
      const now = await observe({ transports: [rpcErrors()] });
      expect(now).toEqual(await observe(null));
      expect([now.answers[0], now.answers.at(-1)]).toEqual([{ a: [1] }, 'by the filter']);
    });
  });
}

test('a global catch-all goes first, with a warning at boot', async () => {
  const transport = await tcp();
  const providers = [{ provide: APP_FILTER, useValue: filterOf(undefined, () => of('caught')) }];
  const app = await startMicroservice(transport, { transports: [rpcErrors()] }, { controllers: [Songs], providers });
  const client = ClientProxyFactory.create(transport);
  const reply = await ask(client, 'find', { id: '7' });
  await client.close();
  await app.close();
  expect([reply, app.bootWarnings]).toEqual(['caught', [expect.stringContaining('OwnFilter hides ErrorsModule')]]);
});
