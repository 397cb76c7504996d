import { credentials, loadPackageDefinition, Metadata, status as Code } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { Controller } from '@nestjs/common';
import * as microservices from '@nestjs/microservices';
import { GrpcMethod, GrpcStreamCall, GrpcStreamMethod, RpcException, Transport } from '@nestjs/microservices';
import { Allow, MinLength } from 'class-validator';
import { ApplicationError } from 'nestjs-rescue';
import { rpcErrors } from 'nestjs-rescue/microservices';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import protobuf from 'protobufjs';
import { concat, defer, map, of } from 'rxjs';
import { expect, freePort, PACKAGE } from './support/kit.js';
import { startMicroservice } from './transports/rpc-app.js';
import {
  ENTRIES,
  fail,
  forgetIncidents,
  GERMAN_NOT_FOUND,
  OPTIONS,
  reports,
  Rescuing,
  UUID,
} from './transports/songs.js';

const PROTO = join(PACKAGE, 'test/transports/songs.proto');

// The numbers of the fields are those of google/rpc/status.proto and error_details.proto.
const { root } = protobuf.parse(`syntax = "proto3"; package google.rpc;
  message Any { string type_url = 1; bytes value = 2; }
  message Status { int32 code = 1; string message = 2; repeated Any details = 3; }
  message ErrorInfo { string reason = 1; string domain = 2; map<string, string> metadata = 3; }
  message BadRequest {
    message FieldViolation { string field = 1; string description = 2; string reason = 3; }
    repeated FieldViolation field_violations = 1;
  }`);

function decode({ code, details, metadata }) {
  const read = (name, bytes) => root.lookupType(name).toObject(root.lookupType(name).decode(bytes));
  const [bytes] = metadata.get('grpc-status-details-bin');
  if (!bytes) return { code: Code[code], details };
  const status = read('Status', bytes);
  expect([status.code, status.message]).toEqual([code, details]);
  const parts = status.details.map(({ typeUrl, value }) => {
    const name = typeUrl.replace('type.googleapis.com/google.rpc.', '');
    return [name, read(name, value)];
  });
  return { code: Code[code], details, ...Object.fromEntries(parts) };
}

class Song {
  @MinLength(2) title: string;
  @Allow() cover: Buffer;
  @Allow() plays: object;
}

const LONG = '😀\uD800'.repeat(3000);

@Controller()
class Songs extends Rescuing {
  override readonly fallback = { title: 'a cached song' } as never;

  @GrpcMethod() find({ id }) {
    if (id === 'fine') return { title: id };
    if (id.startsWith('status '))
      throw new ApplicationError({ status: Number(id.split(' ')[1]), code: id.split(' ')[2] });
    if (id !== 'huge') return fail(id);
    const errors = Array.from({ length: 100 }, () => ({ pointer: LONG, code: LONG, detail: LONG }));
    throw new ApplicationError({ status: 422, ...errors[0], meta: { LONG }, errors });
  }
  @GrpcMethod() own({ id }) {
    if (id === 'class') throw new microservices['GrpcNotFoundException']('Own');
    throw new RpcException({ code: Code.ABORTED, message: 'Own' });
  }
  @GrpcMethod() add(song: Song) {
    return song;
  }
  @GrpcMethod() list({ id }) {
    return concat(
      of({ title: 'first' }),
      defer(() => fail(id)),
    );
  }
  @GrpcStreamMethod() chat(asks) {
    return asks.pipe(map(({ id }) => fail(id)));
  }
  @GrpcStreamCall() upload() {
    fail('7');
  }
}

async function open(options) {
  const url = `127.0.0.1:${await freePort()}`;
  const transport = { transport: Transport.GRPC, options: { url, package: 'songs', protoPath: PROTO } };
  const app = await startMicroservice(transport, options, { controllers: [Songs] });
  // The limit on trailers that most clients have.
  const limits = { 'grpc.max_metadata_size': 8192 };
  const client = new (loadPackageDefinition(loadSync(PROTO)).songs as never as { Songs }).Songs(
    url,
    credentials.createInsecure(),
    limits,
  );
  const call = (method, request, headers = {}) =>
    new Promise<never>((resolve) =>
      client[method](request, Metadata.fromHttp2Headers(headers), (error, reply) => resolve(error ?? reply)),
    );
  return { client, call, close: () => (client.close(), app.close()) };
}

describe('rpcErrors() over gRPC', () => {
  let client, call, close;
  before(async () => void ({ client, call, close } = await open({ ...OPTIONS, transports: [rpcErrors()] })));
  forgetIncidents();
  after(() => close());

  const failure = async (...args) => decode(await call(...args));

  test('whatever is thrown is a status with ErrorInfo', async () => {
    const codes = {
      402: 'FAILED_PRECONDITION',
      403: 'PERMISSION_DENIED',
      404: 'NOT_FOUND',
      409: 'ABORTED',
      423: 'FAILED_PRECONDITION',
      500: 'INTERNAL',
    };
    for (const [id, { status, code, detail, meta }] of Object.entries<{ status; code; detail; meta? }>(ENTRIES)) {
      const more = status === 500 ? { requestId: expect.stringMatching(UUID) } : meta && { meta: JSON.stringify(meta) };
      expect(await failure('find', { id })).toEqual({
        code: codes[status],
        details: detail,
        ErrorInfo: {
          reason: code.toUpperCase(),
          domain: 'songs.Songs',
          metadata: { status: String(status), code, pointer: 'base', ...more },
        },
      });
    }
    expect(reports[0]).toMatchObject({ method: 'RPC', path: 'Songs/Find', route: 'Songs.find' });
    expect(await call('find', { id: 'stale' })).toEqual({ title: 'a cached song' });
  });

  test('each status has its nearest code', async () => {
    const codes = {
      400: 3,
      401: 16,
      '409 taken': 6,
      410: 5,
      412: 9,
      422: 3,
      429: 8,
      499: 1,
      501: 12,
      502: 14,
      503: 14,
      504: 4,
      599: 13,
    };
    for (const [status, code] of Object.entries(codes))
      expect([status, (await call('find', { id: `status ${status}` })).code]).toEqual([status, code]);
  });

  test('a request is validated, and its entries are field violations', async () => {
    const detail = 'Title is too short (minimum is 2 characters)';
    expect(await failure('add', { title: 'a', note: 'stray' })).toEqual({
      code: 'INVALID_ARGUMENT',
      details: detail,
      ErrorInfo: {
        reason: 'TOO_SHORT',
        domain: 'songs.Songs',
        metadata: {
          status: '422',
          code: 'too_short',
          pointer: 'title',
          meta: '{"count":2}',
          hints: '["note is not a valid parameter."]',
        },
      },
      BadRequest: { fieldViolations: [{ field: 'title', description: detail, reason: 'TOO_SHORT' }] },
    });
    const { title, cover, plays, note } = await call('add', {
      title: 'Help',
      cover: Buffer.from('art'),
      plays: '9007199254740993',
      note: 'stray',
    });
    expect([title, String(cover), String(plays), note]).toEqual(['Help', 'art', '9007199254740993', undefined]);
  });

  test('a huge failure is cut to fit the trailers, and says so', async () => {
    const error = await call('find', { id: 'huge' });
    const { code, ErrorInfo, BadRequest } = decode(error);
    expect([code, ErrorInfo.metadata.truncated, BadRequest.fieldViolations.length]).toEqual([
      'INVALID_ARGUMENT',
      'true',
      3,
    ]);
    const [bytes] = error.metadata.get('grpc-status-details-bin');
    expect(bytes.toString('base64').length + encodeURI(error.details).length).toBeLessThan(7700);
  });

  test("the metadata's language and request id", async () => {
    expect((await failure('find', { id: 'gone' }, { 'accept-language': 'de' })).details).toBe(GERMAN_NOT_FOUND);
    expect((await failure('find', { id: 'bug' }, { 'x-request-id': 'r1' })).ErrorInfo.metadata.requestId).toBe('r1');
  });

  test('streams of each kind', async () => {
    const drain = (stream) => {
      const titles = [];
      stream.on('data', ({ title }) => titles.push(title));
      return new Promise((resolve) =>
        stream.on('error', (error) => resolve([...titles, decode(error).ErrorInfo.reason])),
      );
    };
    expect(await drain(client.list({ id: '7' }))).toEqual(['first', 'NOT_FOUND']);
    const chat = client.chat();
    chat.write({ id: 'locked' });
    expect(await drain(chat)).toEqual(['LOCKED']);
    expect(decode(await new Promise((resolve) => client.upload(resolve).end())).ErrorInfo.reason).toBe('NOT_FOUND');
  });

  test(
    "Nest's gRPC exceptions keep their code and message",
    { skip: !('GrpcException' in microservices) },
    async () => {
      expect(await failure('own', { id: 'class' })).toEqual({ code: 'NOT_FOUND', details: 'Own' });
    },
  );

  test('a success and an RpcException are as without the module', async () => {
    const plain = await open(null);
    for (const { call: ask } of [plain, { call }]) {
      expect(await ask('find', { id: 'fine' })).toEqual({ title: 'fine' });
      expect(decode(await ask('own', {}))).toEqual({ code: 'ABORTED', details: 'Own' });
    }
    await plain.close();
  });
});
