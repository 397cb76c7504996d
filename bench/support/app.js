import { Body, Controller, Get, Module, NotFoundException, Post, Query } from '@nestjs/common';
import { HttpAdapterHost, NestFactory } from '@nestjs/core';
import { randomUUID } from 'node:crypto';

import { minimumFilter } from './minimum.js';
import { Search, SignUp } from './text-dtos.js';
import { Order } from './orders.js';

/** The cheapest way that each platform has. The minimum's id is on Node's own response, as the module's is. */
function addRequestIds(server, platform, variant) {
  const setId = (_request, response) => void response.setHeader('X-Request-Id', randomUUID());
  if (platform === 'express') server.use((request, response, next) => next(setId(request, response)));
  else if (variant === 'minimum') server.server.prependListener('request', setId);
  else server.addHook('onRequest', (_request, reply, done) => done(void reply.header('X-Request-Id', randomUUID())));
}

/** What decorators would make of `routes`: `{ name: [route decorator, handler, parameter decorator?, its type?] }`. */
export function controller(path, routes) {
  class Routes {}
  for (const [name, [route, handler, parameter, type]] of Object.entries(routes)) {
    Routes.prototype[name] = handler;
    route(Routes.prototype, name, Object.getOwnPropertyDescriptor(Routes.prototype, name));
    parameter?.(Routes.prototype, name, 0);
    Reflect.defineMetadata('design:paramtypes', type ? [type] : [], Routes.prototype, name);
  }
  Controller(path)(Routes);
  return Routes;
}

export function shopController() {
  let misses = 0;
  const raise = (makeError) => () => {
    throw makeError();
  };
  return controller('/', {
    ping: [Get('ping'), () => ({ ok: true })],
    missing: [Get('missing'), raise(() => new NotFoundException('No such order'))],
    missingNew: [Get('missing/new'), raise(() => new NotFoundException(`No order ${++misses}`))],
    broken: [Get('broken'), raise(() => new Error('Broken'))],
    search: [Get('orders'), () => [], Query(), Order],
    products: [Get('products'), ({ tags }) => ({ count: tags.length }), Query(), Search],
    signUp: [Post('accounts'), ({ interests }) => ({ count: interests.length }), Body(), SignUp],
    create: [Post('orders'), (order) => ({ count: order.items.length }), Body(), Order],
  });
}

/**
 * Imports only what the variant needs, as that is part of its boot, and returns a function that starts the app.
 * @param variant `rescue`, `bare` (no validation, and a request id), `peer` (stock with nest-problem-details-filter),
 *   `minimum` (the module's work for the measured requests, written by hand), or another of `CONTENDERS`.
 */
export async function loadApp({ platform, variant, options, bodyLimit }) {
  const { ExpressAdapter, FastifyAdapter } = await import(`@nestjs/platform-${platform}`);
  const rescue = variant === 'rescue' && (await import('nestjs-rescue'));
  const peer = variant === 'peer' && (await import('nest-problem-details-filter'));
  const { pipe } = (!rescue && (await (await import('./contenders.js')).CONTENDERS[variant]?.())) || {};
  return async (controllers, beforeListening) => {
    class AppModule {}
    Module({ imports: rescue ? [rescue.ErrorsModule.forRoot(options)] : [], controllers })(AppModule);
    const adapter = ExpressAdapter ? new ExpressAdapter() : new FastifyAdapter({ bodyLimit });
    const app = await NestFactory.create(AppModule, adapter, { logger: false });
    if (ExpressAdapter && bodyLimit) app.useBodyParser('json', { limit: bodyLimit });
    if (pipe) app.useGlobalPipes(pipe);
    if (variant === 'bare' || variant === 'minimum') addRequestIds(adapter.getInstance(), platform, variant);
    if (variant === 'minimum') app.useGlobalFilters(minimumFilter(platform));
    if (peer) app.useGlobalFilters(new peer.HttpExceptionFilter(app.get(HttpAdapterHost)));
    beforeListening?.();
    await app.listen(0, '127.0.0.1');
    return app;
  };
}
