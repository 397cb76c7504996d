// An app that takes bodies of 10 MB. It tells its parent the port.
import { Body, Controller, Post } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, ValidateBy, ValidateNested } from 'class-validator';
import { UnpermittedParams } from 'nestjs-rescue';
import * as z from 'zod';
import { TestApp } from '../../../test/support/test-app.js';

const LIMIT = 10 * 1024 * 1024;

class Item {
  @IsInt() qty: number;
}
class Order {
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Item) items: Item[];
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Item) byName: Map<string, Item>;
}

class LookedUpItem {
  @ValidateBy({ name: 'known', validator: { validate: async () => false } }) qty: number;
}
class LookedUpOrder {
  @IsOptional() @ValidateNested({ each: true }) @Type(() => LookedUpItem) items: LookedUpItem[];
}

const item = z.object({ qty: z.int() });
const schema = z.object({ items: z.array(item).optional(), byName: z.record(z.string(), item).optional() });

@Controller()
class Orders {
  @Post('dto') dto(@Body() _order: Order) {
    return {};
  }
  @Post('strict') @UnpermittedParams('raise') strict(@Body() _order: Order) {
    return {};
  }
  @Post('async') async(@Body() _order: LookedUpOrder) {
    return {};
  }
  @Post('zod') zod(@Body({ schema }) _order) {
    return {};
  }
  @Post('zod-strict') zodStrict(@Body({ schema: schema.strict() }) _order) {
    return {};
  }
}

const platform = process.argv[2];
const app = await new TestApp(platform).start({
  controllers: [Orders],
  options: { debug: (request) => 'debug' in request.query },
  adapter: platform === 'fastify' ? new FastifyAdapter({ bodyLimit: LIMIT }) : undefined,
  setup: (nest) =>
    platform !== 'fastify' &&
    nest
      .useBodyParser('json', { limit: LIMIT })
      .useBodyParser('urlencoded', { limit: LIMIT, extended: false, parameterLimit: Infinity }),
});
process.on('disconnect', () => process.exit()).send(app.port);
