// Built by bundles.test.ts. It starts on each platform, and prints its answers to the same requests as JSON.
import 'reflect-metadata';
import {
  Body,
  Controller,
  Get,
  Injectable,
  Module,
  Param,
  ParseUUIDPipe,
  Post,
  Query,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter, FileInterceptor } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { NodeAdapter } from '@nestjs/platform-node';
import { ThrottlerException } from '@nestjs/throttler';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsArray, IsEmail, IsIn, IsInt, IsOptional, IsString, Min, ValidateNested } from 'class-validator';
import { ApiVersion, arrayOf, defineErrors, ErrorsModule, loadErrors, Rescue } from 'nestjs-rescue';

const Errors = defineErrors({ SoldOut: { status: 409, message: 'Sold out' } });
const Loaded = loadErrors(process.argv[2]);

class LockedError extends Error {}

class Line {
  @IsInt() @Min(1) qty: number;
}
class Order {
  @IsEmail() @Transform(({ value }) => value?.trim()) email: string;
  @Expose({ name: 'zip_code' }) @IsString() zipCode: string;
  @IsOptional() @IsIn(['red', 'blue']) colour?: string;
  @Exclude() @IsOptional() @IsString() role?: string;
  @IsOptional() @ValidateNested() @Type(() => Line) lines?: Line[];
}
class Search {
  @IsArray() @IsInt({ each: true }) ids: number[];
}

const throttle = {
  canActivate() {
    throw new ThrottlerException();
  },
};

@Controller()
@Rescue(LockedError, { status: 423, code: 'locked' })
class Shop {
  @Post('orders') create(@Body() order: Order) {
    return { order, areInstances: order.lines?.every((line) => line instanceof Line) };
  }
  @Post('lines') lines(@Body(arrayOf(Line)) lines: Line[]) {
    return lines;
  }
  @Post('strict') strict(@Body(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true })) line: Line) {
    return line;
  }
  @Post('upload') @UseInterceptors(FileInterceptor('cover')) upload() {}
  @Get('search') search(@Query() search: Search) {
    return search;
  }
  @Get('items/:id') item(@Param('id', ParseUUIDPipe) _id: string) {}
  @Get('throttled') @UseGuards(throttle) throttled() {}
  @Get('locked') locked() {
    throw new LockedError();
  }
  @Get('stock') first() {
    throw new Errors.SoldOut();
  }
  @Get('stock') @ApiVersion(2) second() {
    throw new Loaded.Later();
  }
  @Get('bug') bug() {
    throw new Error('secret');
  }
}

@Injectable()
class Inbox {
  count = 0;
}

// Its dependency is in another module than ErrorsModule.
@Injectable()
class InboxReporter {
  constructor(private readonly inbox: Inbox) {}
  report() {
    this.inbox.count++;
  }
}

@Module({ imports: [ErrorsModule.forRoot({ reporters: [InboxReporter] })], controllers: [Shop], providers: [Inbox] })
class AppModule {}

const post = (body, type = 'application/json') => ({
  method: 'POST',
  headers: { 'content-type': type },
  body: typeof body === 'string' ? body : JSON.stringify(body),
});
const PART = '--b\r\nContent-Disposition: form-data; name="other"; filename="a"\r\n\r\nimage\r\n--b--\r\n';

const REQUESTS: Record<string, [string, { headers?: object }?]> = {
  valid: ['orders', post({ email: ' a@example.com ', zip_code: '1', role: 'admin', lines: [{ qty: 1 }] })],
  invalid: ['orders', post({ email: 'a', zip: '1', colour: 'x', lines: [{ qty: 0 }] })],
  suffixed: ['lines', post([{ qty: 'x' }], 'application/merge-patch+json')],
  malformed: ['orders', post('{"a":}')],
  strict: ['strict', post({ qty: 1, qyt: 1 })],
  upload: ['upload', post(PART, 'multipart/form-data; boundary=b')],
  list: ['search?ids=1&ids=2'],
  pipe: ['items/1'],
  throttled: ['throttled'],
  rescued: ['locked'],
  catalog: ['stock'],
  versioned: ['stock', { headers: { 'api-version': '2', accept: 'application/xml' } }],
  bug: ['bug'],
  unknown: ['nope'],
};

async function answersOn(adapter) {
  const app = await NestFactory.create(AppModule, adapter, { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
  const answers = {};
  for (const [name, [path, init]] of Object.entries(REQUESTS)) {
    const headers = { ...init?.headers, 'x-request-id': 'r1', connection: 'close' };
    const response = await fetch(`${await app.getUrl()}/${path}`, { ...init, headers });
    answers[name] = `${response.status} ${await response.text()}`;
  }
  await app.close();
  return { ...answers, reported: app.get(Inbox).count };
}

void (async () => {
  const answers = {};
  for (const Adapter of [ExpressAdapter, FastifyAdapter, NodeAdapter]) {
    const adapter = new Adapter();
    answers[adapter.getType()] = await answersOn(adapter);
  }
  console.log(JSON.stringify(answers));
})();
