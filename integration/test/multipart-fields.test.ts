import multipart from '@fastify/multipart';
import { Body, Controller, ForbiddenException, Post, Req, UseGuards, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, ValidateNested } from 'class-validator';
import { asSent, RecordOf } from 'nestjs-rescue';
import { test } from 'node:test';
import { expect, withApp } from './support/kit.js';

class Seat {
  @IsInt() row: number;
}
class Booking {
  @IsOptional() @IsBoolean() admin?: boolean;
  @IsOptional() @IsInt() ownerId?: number;
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @IsOptional() @ValidateNested() @Type(() => Seat) seat?: Seat;
  @IsOptional() @RecordOf(() => Seat) seats?: Record<string, Seat>;
}

let seen;
function authorise(context) {
  const { body } = context.switchToHttp().getRequest();
  seen = JSON.parse(JSON.stringify(body));
  if (body.admin === true) throw new ForbiddenException();
  return (body.ownerId = 7);
}

@Controller()
class AfterMulter {
  @Post()
  @UseInterceptors(FileInterceptor('file'), { intercept: (context, next) => authorise(context) && next.handle() })
  create(@Body() booking: Booking, @Req() request) {
    return { booking, sent: asSent(request).body.admin };
  }
}

@Controller()
class AfterHook {
  @Post() @UseGuards({ canActivate: (context) => !!authorise(context) }) create(@Body() booking: Booking) {
    return { booking };
  }
  @Post('unguarded') unguarded(@Body() _booking: Booking) {}
}

async function upload({ port }, fields, path = '') {
  const body = new FormData();
  for (const [name, value] of fields) body.append(name, value);
  const response = await fetch(`http://127.0.0.1:${port}${path}`, { method: 'POST', body });
  const json = (await response.json()) as { errors? };
  return json.errors?.map(({ pointer, code }) => `${pointer} ${code}`) ?? json;
}

const FIELDS = [
  ['admin', 'off'],
  ['ownerId', '1'],
  ['ids', '1,2'],
  ['seat', '{"row":3}'],
  ['seats[4][row]', '05'],
];
const READ = { admin: false, ownerId: 1, ids: [1, 2], seat: { row: 3 }, seats: { 4: { row: 5 } } };

test("an interceptor after multer's sees the fields as JSON would have them, and what it writes arrives", () =>
  withApp('express', { controllers: [AfterMulter] }, async (app) => {
    // A large file makes multer pause, with fields still to come.
    const file = ['file', new Blob([Buffer.alloc(3_000_000)])];
    expect(await upload(app, [file, ...FIELDS])).toEqual({ booking: { ...READ, ownerId: 7 }, sent: 'off' });
    expect(seen).toEqual(READ);
    expect(await upload(app, [['admin', '0'], file, ['admin', 'on']])).toEqual(['base forbidden']);
  }));

for (const attachFieldsToBody of [true, 'keyValues']) {
  const spec = { controllers: [AfterHook], setup: (app) => app.register(multipart, { attachFieldsToBody }) };

  test(`so does a guard, under @fastify/multipart's attachFieldsToBody: ${attachFieldsToBody}`, () =>
    withApp('fastify', spec, async (app) => {
      expect([await upload(app, FIELDS), seen]).toEqual([{ booking: { ...READ, ownerId: 7 } }, READ]);
      expect(await upload(app, [['admin', 'on']])).toEqual(['base forbidden']);
      expect(await upload(app, [['seats', new Blob(['a'])]], '/unguarded')).toEqual(['seats not_an_object']);
    }));
}
