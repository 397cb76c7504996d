import { Controller } from '@nestjs/common';
import {
  ClientProxyFactory,
  Ctx,
  EventPattern,
  KafkaRetriableException,
  MessagePattern,
  MqttRecordBuilder,
  NatsRecordBuilder,
  Payload,
  RmqRecordBuilder,
  RpcException,
  Transport,
} from '@nestjs/microservices';
import { headers as natsHeaders } from '@nats-io/transport-node';
import { connect } from 'amqplib';
import { MinLength } from 'class-validator';
import { logLevel } from 'kafkajs';
import { rpcErrors } from 'nestjs-rescue/microservices';
import { after, before, describe, test } from 'node:test';
import { lastValueFrom } from 'rxjs';
import { BROKERS } from './support/brokers.js';
import { eventually, expect } from './support/kit.js';
import { ask, errorFor, Songs, startMicroservice } from './transports/rpc-app.js';
import { fail, forgetIncidents, GERMAN_NOT_FOUND, OPTIONS, reports } from './transports/songs.js';

const GERMAN = { 'accept-language': 'de' };

/** Each transport's options, and how it sends a message with headers. */
const TRANSPORTS = {
  Redis: { at: (port) => ({ transport: Transport.REDIS, options: { host: '127.0.0.1', port } }) },
  NATS: {
    at: (port) => ({ transport: Transport.NATS, options: { servers: [`nats://127.0.0.1:${port}`] } }),
    inGerman(data) {
      const headers = natsHeaders();
      headers.set('Accept-Language', 'de');
      return new NatsRecordBuilder(data).setHeaders(headers).build();
    },
  },
  MQTT: {
    at: (port) => ({ transport: Transport.MQTT, options: { url: `mqtt://127.0.0.1:${port}`, protocolVersion: 5 } }),
    inGerman: (data) => new MqttRecordBuilder(data).setProperties({ userProperties: GERMAN }).build(),
  },
  RabbitMQ: {
    at: (port, more = {}) => ({
      transport: Transport.RMQ,
      options: { urls: [`amqp://127.0.0.1:${port}`], queue: 'songs', ...more },
    }),
    inGerman: (data) => new RmqRecordBuilder(data).setOptions({ headers: GERMAN }).build(),
  },
  Kafka: {
    at: (port, groupId = 'songs') => ({
      transport: Transport.KAFKA,
      options: {
        client: { brokers: [`127.0.0.1:${port}`], logLevel: logLevel.NOTHING, retry: { initialRetryTime: 20 } },
        consumer: { groupId, maxWaitTimeInMs: 50 },
        subscribe: { fromBeginning: true },
      },
    }),
    inGerman: (value) => ({ value, headers: GERMAN }),
  },
};

class Song {
  @MinLength(2) title: string;
}

@Controller()
class Adding {
  @MessagePattern('add') add(@Payload() song: Song) {
    return { ...song };
  }
}

// RabbitMQ takes seconds to start, so all start at once.
const started = Object.fromEntries(Object.entries(BROKERS).map(([name, start]) => [name, start()]));
after(() => Promise.all(Object.values(started).map(async (broker) => (await broker).stop())));

for (const [name, { at, inGerman }] of Object.entries<{ at; inGerman? }>(TRANSPORTS)) {
  describe(`rpcErrors() over ${name}`, () => {
    let app, client;
    before(async () => {
      const transport = at((await started[name]).port);
      client = ClientProxyFactory.create(transport);
      for (const pattern of ['fine', 'find', 'own', 'add']) client.subscribeToResponseOf?.(pattern);
      const options = { ...OPTIONS, transports: [rpcErrors()] };
      [app] = await Promise.all([
        startMicroservice(transport, options, { controllers: [Songs, Adding] }),
        client.connect(),
      ]);
    });
    forgetIncidents();
    after(() => Promise.all([client.close(), app.close()]));

    test("a failure is the reply's error", async () => {
      for (const id of ['7', 'big', 'locked', 'bug']) expect(await ask(client, 'find', { id })).toEqual(errorFor(id));
      expect(reports).toMatchObject([{ error: new TypeError('secret'), path: 'find' }]);
      if (inGerman) expect((await ask(client, 'find', inGerman({ id: 'gone' }))).error.message).toBe(GERMAN_NOT_FOUND);
    });

    test('a payload is validated', async () => {
      expect(await ask(client, 'add', { title: 'Help', admin: true })).toEqual({ title: 'Help' });
      for (const [data, code] of [
        [{ title: 'a' }, 'too_short'],
        ['text', 'not_an_object'],
      ])
        expect((await ask(client, 'add', data)).error).toMatchObject({ statusCode: 422, errors: [{ code }] });
    });

    test("a success, an RpcException and the app's filter are as in Nest", async () => {
      expect(await ask(client, 'fine', { a: 1 })).toEqual({ a: 1 });
      expect(await ask(client, 'own', { error: 'Own' })).toEqual({ error: { status: 'error', message: 'Own' } });
      expect(await ask(client, 'find', { id: 'filtered' })).toBe('by the filter');
    });

    // Kafka would deliver it again for ever.
    if (name === 'Kafka') return;
    test("an event's bug is logged and reported", async () => {
      client.emit('played', { id: 'bug' });
      await eventually(async () => expect(reports).toMatchObject([{ error: new TypeError('secret'), path: 'played' }]));
      expect(app.logs.filter((line) => line.startsWith('error RPC played 500'))).toHaveLength(1);
    });
  });
}

describe('acknowledgement and redelivery are as without the module', () => {
  const WITH_AND_WITHOUT = [{ transports: [rpcErrors()] }, null];
  const IDS = ['acked', 'acked bug', 'bug', '7', 'locked', 'own'];

  for (const nackOnInternalError of [false, true]) {
    test(`RabbitMQ with noAck: false and nackOnInternalError: ${nackOnInternalError}`, async () => {
      const { port } = await started.RabbitMQ;
      const connection = await connect(`amqp://127.0.0.1:${port}`);
      const channel = await connection.createChannel();
      const drain = async (queue) => {
        const ids = [];
        for (let message; (message = await channel.get(queue, { noAck: true }));)
          ids.push(JSON.parse(message.content).data.id);
        return ids.sort();
      };
      const observe = async (options) => {
        const act = ({ id }, context) => {
          if (id.includes('acked')) context.getChannelRef().ack(context.getMessage());
          if (id.endsWith('own')) throw new RpcException('Own');
          return id.endsWith('acked') ? id : fail(id.split(' ').at(-1));
        };
        @Controller()
        class Jobs {
          @EventPattern('event') event(@Payload() data, @Ctx() context) {
            act(data, context);
          }
          @MessagePattern('message') message(@Payload() data, @Ctx() context) {
            return act(data, context);
          }
        }
        const queue = `jobs-${nackOnInternalError}-${!!options}`;
        await channel.assertQueue(`${queue}-dead`);
        const queueOptions = { deadLetterExchange: '', deadLetterRoutingKey: `${queue}-dead` };
        const app = await startMicroservice(
          TRANSPORTS.RabbitMQ.at(port, { queue, queueOptions, noAck: false, nackOnInternalError }),
          options,
          { controllers: [Jobs] },
        );
        const client = ClientProxyFactory.create(TRANSPORTS.RabbitMQ.at(port, { queue, queueOptions }) as never);
        for (const id of IDS) await lastValueFrom(client.emit('event', { id: `event ${id}` }));
        for (const id of [...IDS, 'last acked']) await ask(client, 'message', { id: `message ${id}` });
        await Promise.all([client.close(), app.close()]);
        // The broker takes a moment to put back what was not acknowledged.
        const outcome = { redelivered: [], dead: [] };
        await eventually(async () => {
          outcome.redelivered.push(...(await drain(queue)));
          outcome.dead.push(...(await drain(`${queue}-dead`)));
          expect(outcome.redelivered.length + outcome.dead.length).toBeGreaterThanOrEqual(8);
        });
        return { redelivered: outcome.redelivered.sort(), dead: outcome.dead.sort() };
      };
      const both = (ids) => ['event', 'message'].flatMap((kind) => ids.map((id) => `${kind} ${id}`));
      const expected = nackOnInternalError
        ? { redelivered: both(['own']), dead: both(['7', 'bug', 'locked']) }
        : { redelivered: both(['7', 'bug', 'locked', 'own']), dead: [] };
      try {
        for (const options of WITH_AND_WITHOUT) expect(await observe(options)).toEqual(expected);
      } finally {
        await connection.close();
      }
    });
  }

  test('Kafka', async () => {
    const { port } = await started.Kafka;
    const observe = async (options) => {
      const name = `jobs-${!!options}`;
      const deliveries = {};
      const failOnce = (id) => {
        if ((deliveries[id] = (deliveries[id] ?? 0) + 1) > 1) return 'the second time';
        if (id.endsWith('retry')) throw new KafkaRetriableException('Again');
        return fail(id.split(' ')[1]);
      };
      @Controller()
      class Jobs {
        @EventPattern(`${name}-event`) event(@Payload() { id }) {
          failOnce(id);
        }
        @MessagePattern(name) message(@Payload() { id }) {
          return failOnce(id);
        }
      }
      const transport = TRANSPORTS.Kafka.at(port, name);
      const client = ClientProxyFactory.create(transport as never) as never as {
        connect;
        close;
        emit;
        subscribeToResponseOf;
      };
      client.subscribeToResponseOf(name);
      const [app] = await Promise.all([
        startMicroservice(transport, options, { controllers: [Jobs] }),
        client.connect(),
      ]);
      try {
        const replies = [];
        for (const id of ['retry', 'bug', '7']) {
          await lastValueFrom(client.emit(`${name}-event`, { id: `event ${id}` }));
          await eventually(async () => expect(deliveries[`event ${id}`]).toBe(2));
          const reply = await ask(client, name, { id: `message ${id}` });
          replies.push(reply.error?.status ?? reply);
        }
        return { deliveries, replies };
      } finally {
        await Promise.all([client.close(), app.close()]);
      }
    };
    const expected = {
      deliveries: {
        'event retry': 2,
        'event bug': 2,
        'event 7': 2,
        'message retry': 2,
        'message bug': 1,
        'message 7': 1,
      },
      replies: ['the second time', 'error', 'error'],
    };
    expect(await Promise.all(WITH_AND_WITHOUT.map(observe))).toEqual([expected, expected]);
  });
});
