import { Controller, Get, Module, Param, ServiceUnavailableException } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ClientProxyFactory, GrpcMethod, MessagePattern, RpcException, Transport } from '@nestjs/microservices';
import {
  ClientError,
  ErrorsModule,
  RecordNotFoundError,
  upstreamErrors,
  ValidationFailedError,
  type ErrorEntry,
} from 'nestjs-rescue';
import { rpcErrors } from 'nestjs-rescue/microservices';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { after, test } from 'node:test';
import { NEVER, timeout } from 'rxjs';
import { describeApp, expect, folder, freePort, INTERNAL_ERROR } from './support/kit.js';

const SECRET = 'db.internal';
const ENTRIES: ErrorEntry[] = [
  { status: 422, pointer: 'title', code: 'too_short', detail: 'Zu kurz für ein Lied', meta: { count: 2 } },
  { status: 422, pointer: 'tags.0', code: 'blank', detail: 'Empty' },
];
const THROWN = {
  missing: () => new RecordNotFoundError('Song', { id: 7 }),
  invalid: () => new ValidationFailedError(ENTRIES),
  many: () => new ValidationFailedError(Array(300).fill(ENTRIES[1])),
  taken: () => new ClientError({ status: 409, detail: SECRET }),
  limited: () => new ClientError({ status: 429, detail: SECRET }),
  busy: () => new ServiceUnavailableException(SECRET),
  bug: () => new Error(SECRET),
  own: () => new RpcException(SECRET),
};

@Controller()
class Songs {
  @MessagePattern('find') find({ name }) {
    if (name === 'stall') return NEVER;
    throw THROWN[name]();
  }
  @GrpcMethod('Songs', 'Find') findByGrpc(query) {
    return this.find(query);
  }
}

const PROTO =
  'syntax = "proto3"; package shop; message Q { string name = 1; } service Songs { rpc Find (Q) returns (Q); }';
const protoPath = `${folder({ 'shop.proto': PROTO })}/shop.proto`;
const tcp = (port) => ({ transport: Transport.TCP, options: { host: '127.0.0.1', port } });
const grpc = (port) => ({
  transport: Transport.GRPC,
  options: { url: `127.0.0.1:${port}`, package: 'shop', protoPath, channelOptions: { 'grpc.enable_http_proxy': 0 } },
});

const closers = [];
function connect(options) {
  const client = ClientProxyFactory.create(options);
  closers.push(() => client.close());
  const service = options.transport === Transport.GRPC && client.getService('Songs');
  return (name, deadline?) => (service ? service.find({ name }, { deadline }) : client.send('find', { name }));
}

async function serve(transport, imports = []) {
  @Module({ imports, controllers: [Songs] })
  class SongsModule {}
  const options = transport(await freePort());
  const app = await NestFactory.createMicroservice(SongsModule, { ...options, logger: false });
  await app.listen();
  const client = connect(options);
  closers.push(() => app.close());
  return client;
}

const rude = createServer((socket) => socket.once('data', () => socket.destroy())).listen(0, '127.0.0.1');
await once(rude, 'listening');
const rudePort = (rude.address() as AddressInfo).port;

const withModule = () => [ErrorsModule.forRoot({ transports: [rpcErrors()] })];
const CLIENTS = {
  tcp: await serve(tcp, withModule()),
  grpc: await serve(grpc, withModule()),
  'stock-tcp': await serve(tcp),
  'stock-grpc': await serve(grpc),
  'rude-tcp': connect(tcp(rudePort)),
  'rude-grpc': connect(grpc(rudePort)),
  'absent-tcp': connect(tcp(await freePort())),
  'absent-grpc': connect(grpc(await freePort())),
};

after(async () => {
  for (const close of closers) await close();
  rude.close();
});

@Controller()
class Gateway {
  @Get('deadline') deadline() {
    return CLIENTS.grpc('stall', Date.now() + 30);
  }
  @Get(':client/:name') call(@Param('client') client: string, @Param('name') name: string) {
    return CLIENTS[client](name).pipe(timeout(name === 'stall' ? 30 : 10_000));
  }
}

const BAD_GATEWAY = [502, 'base bad_gateway: Bad Gateway'];
const UNAVAILABLE = [503, 'base service_unavailable: Service Unavailable'];
const TIMEOUT = [504, 'base gateway_timeout: Gateway Timeout'];
const options = { mappers: [upstreamErrors({ forward: [404, 422] })] };

describeApp('upstreamErrors', { controllers: [Gateway], options }, (app) => {
  for (const transport of ['tcp', 'grpc']) {
    test(`${transport}: each failure has its status, and nothing of the upstream`, async () => {
      const cases = {
        [`${transport}/missing`]: [404, "base not_found: Couldn't find Song with 'id'=7"],
        [`${transport}/taken`]: INTERNAL_ERROR,
        [`${transport}/limited`]: UNAVAILABLE,
        [`${transport}/busy`]: UNAVAILABLE,
        [`${transport}/bug`]: BAD_GATEWAY,
        [`${transport}/own`]: BAD_GATEWAY,
        [`${transport}/stall`]: TIMEOUT,
        [`stock-${transport}/bug`]: BAD_GATEWAY,
        [`rude-${transport}/bug`]: BAD_GATEWAY,
        // Over TCP it is a bare ECONNREFUSED.
        [`absent-${transport}/bug`]: transport === 'tcp' ? INTERNAL_ERROR : BAD_GATEWAY,
      };
      const answers = {};
      for (const path of Object.keys(cases)) answers[path] = await app.errors(`GET /${path}`);
      expect(answers).toEqual(cases);
    });

    test(`${transport}: entries are forwarded as they were, and a list that is cut says so`, async () => {
      expect((await app.get(`/${transport}/invalid`)).json).toEqual({ errors: ENTRIES });
      const { errors, meta } = (await app.get(`/${transport}/many`)).json;
      expect([errors, meta]).toEqual([Array(100).fill(ENTRIES[1]), { truncated: true }]);
    });
  }

  test("gRPC's deadline is a timeout", async () => {
    expect(await app.errors('GET /deadline')).toEqual(TIMEOUT);
  });
});
