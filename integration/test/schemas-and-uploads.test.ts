import multipart from '@fastify/multipart';
import {
  Body,
  Controller,
  createParamDecorator,
  Get,
  Post,
  RawBody,
  StandardSchemaValidationPipe,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, MaxLength, ValidateNested } from 'class-validator';
import { test } from 'node:test';
import { z } from 'zod';
import { describeApp, expect, withApp } from './support/kit.js';

class Song {
  @MaxLength(3) title: string;
}
const schema = z.object({ title: z.string().min(2).toUpperCase() });
const Tenant = createParamDecorator((_, context) => context.switchToHttp().getRequest().headers.tenant);
const attachRawBody = {
  canActivate: (context) => !!Object.assign(context.switchToHttp().getRequest(), { rawBody: Buffer.from('abc') }),
};

@Controller()
class Songs {
  @Post('both') both(@Body({ schema }) song: Song) {
    return song;
  }
  @Post('class-pipe') @UsePipes(new ValidationPipe({ whitelist: true })) classPipe(@Body({ schema }) song: Song) {
    return song;
  }
  @Post('input') @UsePipes(new StandardSchemaValidationPipe({ transform: false })) input(@Body({ schema }) song: Song) {
    return song;
  }
  @Post('raw') raw(
    @RawBody({ schema: z.instanceof(Buffer).refine((bytes) => bytes.length > 5, 'Too few bytes') }) _bytes,
  ) {}
  @Get('tenant') tenant(@Tenant({ schema: z.coerce.number().int() }) tenant) {
    return { tenant };
  }
}

describeApp('a schema', { controllers: [Songs], setup: (app) => app.useGlobalGuards(attachRawBody) }, (app) => {
  for (const [path, title] of Object.entries({ both: 'AB', 'class-pipe': 'ab', input: 'ab' })) {
    test(`and a class must both pass, and /${path} gets what it got`, async () => {
      expect((await app.send(`POST /${path}`, { title: 'ab' })).json).toEqual({ title });
      expect(await app.errors(`POST /${path}`, { title: 'a' })).toEqual([
        422,
        'title too_short: Title is too short (minimum is 2 characters)',
      ]);
      expect(await app.errors(`POST /${path}`, { title: 'abcd' })).toEqual([
        422,
        'title too_long: Title is too long (maximum is 3 characters)',
      ]);
    });
  }

  test('is enforced on the raw body and on a custom decorator', async () => {
    expect(await app.errors('POST /raw', {})).toEqual([422, 'base invalid: Too few bytes']);
    expect((await app.get('/tenant', { tenant: '7' })).json).toEqual({ tenant: 7 });
    expect((await app.get('/tenant', { tenant: 'x' })).json.errors).toMatchObject([
      { status: 422, code: 'not_a_number' },
    ]);
  });
});

class Seat {
  @IsOptional() @IsInt() row?: number;
}
class Booking {
  @IsOptional() @ValidateNested() @Type(() => Seat) seat?: Seat;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Seat) seats?: Seat[];
}

@Controller()
class Bookings {
  @Post() create(@Body() _booking: Booking) {}
}

test("a file of @fastify/multipart's keyValues is no nested DTO", () =>
  withApp(
    'fastify',
    { controllers: [Bookings], setup: (app) => app.register(multipart, { attachFieldsToBody: 'keyValues' }) },
    async (app) => {
      const upload = async (...names) => {
        const body = new FormData();
        for (const name of names) body.append(name, new Blob(['a']), 'a.txt');
        const { errors } = (await (await fetch(`http://127.0.0.1:${app.port}`, { method: 'POST', body })).json()) as {
          errors;
        };
        return errors.map(({ pointer, code }) => `${pointer} ${code}`);
      };
      expect(await upload('seat', 'seats')).toEqual(['seat not_an_object', 'seats not_an_array']);
      expect(await upload('seats', 'seats')).toEqual(['seats.0 not_an_object', 'seats.1 not_an_object']);
    },
  ));
