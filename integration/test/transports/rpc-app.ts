import { Controller, Inject, Module, Scope, UseFilters, UseGuards } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { EventPattern, MessagePattern, Payload, RpcException } from '@nestjs/microservices';
import { ErrorsModule, NativeErrors, Rescue } from 'nestjs-rescue';
import { concat, defer, firstValueFrom, of, timeout } from 'rxjs';
import { ENTRIES, fail, Filtered, filterOf, HandingOn, Rescuing, UUID } from './songs.js';
import { expect } from '../support/kit.js';

@Controller()
@UseFilters(filterOf(Filtered, () => of('by the filter')))
export class Songs extends Rescuing {
  @MessagePattern('fine') fine(@Payload() data: unknown) {
    return data;
  }
  @MessagePattern('find') async find(@Payload() { id }) {
    return fail(id);
  }
  @MessagePattern('stream') stream(@Payload() { id }) {
    return concat(
      of('first'),
      defer(() => fail(id)),
    );
  }
  @MessagePattern('own') own(@Payload() { error }) {
    throw new RpcException(error);
  }
  @MessagePattern('guarded') @UseGuards({ canActivate: () => false }) guarded() {}
  @MessagePattern('native') @NativeErrors() native() {
    fail('bug');
  }
  @MessagePattern('handedOn') @UseFilters(HandingOn) handedOn() {
    fail('bug');
  }
  @EventPattern('played') played(@Payload() { id }) {
    fail(id);
  }
  @EventPattern('skipped') skipped() {
    throw new RpcException('Own');
  }
}

@Controller()
export class ScopedSongs extends Rescuing {
  constructor(@Inject('TENANT') override readonly fallback: string) {
    super();
  }
  @MessagePattern('scoped') find() {
    return fail('stale');
  }
}

export const TENANT = {
  provide: 'TENANT',
  scope: Scope.REQUEST,
  inject: ['REQUEST'],
  useFactory: ({ data: { tenant } }) => (tenant === 'ada' ? `a song of ${tenant}` : fail(tenant)),
};

@Controller()
@Rescue(Error, { status: 418 })
export class RescuingAll {
  @MessagePattern('all') find(@Payload() { isOwn }) {
    throw isOwn ? new RpcException('Own') : new Error('secret');
  }
}

/** A microservice without HTTP, with its log. `null` for the options leaves the module out. */
export async function startMicroservice(transport, options, metadata = { controllers: [Songs] } as object, setup?) {
  @Module({ imports: options ? [ErrorsModule.forRoot(options)] : [], ...metadata })
  class AppModule {}
  const logs: string[] = [];
  const level = (name) => (message) => logs.push(`${name} ${String(message).split('\n')[0]}`);
  const logger = { log() {}, error: level('error'), warn: level('warn'), debug: level('debug') };
  const app = await NestFactory.createMicroservice(AppModule, { ...transport, logger, abortOnError: false });
  setup?.(app);
  await app.listen();
  return { logs, bootWarnings: logs.splice(0), close: () => app.close() };
}

/** The reply, or `{ error }`. */
export function ask(client, pattern: string, data: unknown = {}) {
  return firstValueFrom(client.send(pattern, data).pipe(timeout(30_000))).catch((error) => ({ error }));
}

export function errorFor(id) {
  const entry = ENTRIES[id];
  const meta = entry.status === 500 && { meta: { requestId: expect.stringMatching(UUID) } };
  return { error: { status: 'error', message: entry.detail, statusCode: entry.status, errors: [entry], ...meta } };
}
