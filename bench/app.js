// The app under test: 300 DTOs, of which one is an order of nested items.
import 'reflect-metadata';
import { Body, Controller, Get, Module, NotFoundException, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Type } from 'class-transformer';
import { IsArray, IsInt, IsString, Min, ValidateNested } from 'class-validator';
import { ErrorsModule } from 'nestjs-rescue';

function dto(fields) {
  class Dto {}
  for (const [name, rules] of Object.entries(fields)) Reflect.decorate(rules, Dto.prototype, name);
  return Dto;
}

for (let i = 0; i < 300; i++) dto({ name: [IsString()], count: [IsInt()] });
const Item = dto({ sku: [IsString()], qty: [IsInt(), Min(1)] });
const Order = dto({ customer: [IsString()], items: [IsArray(), ValidateNested({ each: true }), Type(() => Item)] });

class Orders {
  ping() {
    return { ok: true };
  }
  missing() {
    throw new NotFoundException();
  }
  create(order) {
    return { count: order.items.length };
  }
}
for (const [name, route] of Object.entries({ ping: Get('ping'), missing: Get('missing'), create: Post('orders') })) {
  route(Orders.prototype, name, Object.getOwnPropertyDescriptor(Orders.prototype, name));
}
Body()(Orders.prototype, 'create', 0);
Reflect.defineMetadata('design:paramtypes', [Order], Orders.prototype, 'create');
Controller()(Orders);

const [platform, variant] = process.argv.slice(2);
class AppModule {}
Module({ imports: variant === 'rescue' ? [ErrorsModule.forRoot()] : [], controllers: [Orders] })(AppModule);

const app = await NestFactory.create(AppModule, platform === 'express' ? new ExpressAdapter() : new FastifyAdapter(), {
  logger: false,
});
if (variant === 'stock') app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true }));
await app.listen(0, '127.0.0.1');

process.on('message', () => process.send(process.cpuUsage())).on('disconnect', () => process.exit());
process.send(app.getHttpServer().address().port);
