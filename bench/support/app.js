import { Body, Controller, Get, Module, NotFoundException, Post, Query, ValidationPipe } from '@nestjs/common';
import { HttpAdapterHost, NestFactory } from '@nestjs/core';
import { Order } from './orders.js';

export const stockPipe = () => new ValidationPipe({ transform: true, whitelist: true });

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
  const raise = (makeError) => () => {
    throw makeError();
  };
  return controller('/', {
    ping: [Get('ping'), () => ({ ok: true })],
    missing: [Get('missing'), raise(() => new NotFoundException('No such order'))],
    broken: [Get('broken'), raise(() => new Error('Broken'))],
    search: [Get('orders'), () => [], Query(), Order],
    create: [Post('orders'), (order) => ({ count: order.items.length }), Body(), Order],
  });
}

/**
 * Imports only what the variant needs, as that is part of its boot, and returns a function that starts the app.
 * @param variant `stock`, `peer` (stock with nest-problem-details-filter) or `rescue`.
 */
export async function loadApp({ platform, variant, options }) {
  const { ExpressAdapter, FastifyAdapter } = await import(`@nestjs/platform-${platform}`);
  const rescue = variant === 'rescue' && (await import('nestjs-rescue'));
  const peer = variant === 'peer' && (await import('nest-problem-details-filter'));
  return async (controllers, beforeListening) => {
    class AppModule {}
    Module({ imports: rescue ? [rescue.ErrorsModule.forRoot(options)] : [], controllers })(AppModule);
    const app = await NestFactory.create(AppModule, new (ExpressAdapter ?? FastifyAdapter)(), { logger: false });
    if (!rescue) app.useGlobalPipes(stockPipe());
    if (peer) app.useGlobalFilters(new peer.HttpExceptionFilter(app.get(HttpAdapterHost)));
    beforeListening?.();
    await app.listen(0, '127.0.0.1');
    return app;
  };
}
