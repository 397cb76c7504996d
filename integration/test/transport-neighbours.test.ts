import { ApolloDriver } from '@nestjs/apollo';
import { Controller, Get, NotFoundException } from '@nestjs/common';
import { Args, Field, GraphQLModule, InputType, Query, Resolver } from '@nestjs/graphql';
import { ClientProxyFactory, MessagePattern, Payload, RpcException, Transport } from '@nestjs/microservices';
import { MessageBody, SubscribeMessage, WebSocketGateway, WsException } from '@nestjs/websockets';
import { MinLength } from 'class-validator';
import { once } from 'node:events';
import { test } from 'node:test';
import { firstValueFrom } from 'rxjs';
import { io } from 'socket.io-client';
import { expect, freePort, PLATFORMS, withApp } from './support/kit.js';

@InputType()
class Note {
  @Field() @MinLength(5) text: string;
}

function act(note: Note, OwnException) {
  if (note.text === 'bug') throw new TypeError('boom');
  if (note.text === 'http') throw new NotFoundException('Gone');
  if (note.text === 'own') throw new OwnException('Own');
  return JSON.stringify([note, note instanceof Note]);
}
const NOTES = ['a', 'bug', 'http', 'own'].map((text) => ({ text }));

@Resolver()
class Notes {
  @Query(() => String) note(@Args('note') note: Note) {
    return act(note, Error);
  }
}
@WebSocketGateway()
class Gateway {
  @SubscribeMessage('note') note(@MessageBody() note: Note) {
    return { event: 'answer', data: act(note, WsException) };
  }
}
@Controller()
class Hybrid {
  @MessagePattern('note') note(@Payload() note: Note) {
    return act(note, RpcException);
  }
  @Get('http') http() {
    throw new NotFoundException('Gone');
  }
}

const TRANSPORTS = {
  async 'GraphQL with Apollo'() {
    const spec = {
      imports: [
        GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true, includeStacktraceInErrorResponses: false }),
      ],
      providers: [Notes],
    };
    const ask = async (app, note) =>
      (await app.send('POST /graphql', { query: 'query ($note: Note!) { note(note: $note) }', variables: { note } }))
        .json;
    return { spec, ask, first: { data: { note: '[{"text":"a"},false]' } } };
  },

  async 'a WebSocket gateway'() {
    const ask = async (app, note) => {
      const socket = io(`http://127.0.0.1:${app.port}`, { transports: ['websocket'] });
      socket.emit('note', { ...note, stray: 1 });
      const [answer] = await Promise.race([once(socket, 'answer'), once(socket, 'exception')]);
      socket.close();
      return answer;
    };
    return { spec: { providers: [Gateway] }, ask, first: '[{"text":"a","stray":1},false]' };
  },

  async 'a TCP microservice in a hybrid app'() {
    const options = { transport: Transport.TCP, options: { host: '127.0.0.1', port: await freePort() } };
    const setup = async (app) => {
      app.connectMicroservice(options, { inheritAppConfig: true });
      await app.startAllMicroservices();
    };
    const ask = async (_app, note) => {
      const client = ClientProxyFactory.create(options);
      const answer = await firstValueFrom(client.send('note', { ...note, stray: 1 })).catch((error) => ({ error }));
      await client.close();
      return answer;
    };
    return { spec: { setup }, ask, first: '[{"text":"a","stray":1},false]' };
  },
};

for (const platform of PLATFORMS) {
  for (const [name, prepare] of Object.entries(TRANSPORTS)) {
    test(`${name} on ${platform} answers and logs as without the module`, async () => {
      const observe = async (options) => {
        const { spec, ask, first } = await prepare();
        return withApp(platform, { ...spec, controllers: [Hybrid], options }, async (app) => {
          const answers = [];
          for (const note of NOTES) answers.push(await ask(app, note));
          expect(answers[0]).toEqual(first);
          const logs = app.logs.map((line) => line.split('\n')[0]);
          if (options) expect(await app.errors('GET /http')).toEqual([404, 'base not_found: Gone']);
          return { answers, logs };
        });
      };
      expect(await observe({})).toEqual(await observe(null));
    });
  }
}
