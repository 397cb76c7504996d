import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Patch, Post, Query, ValidationPipe } from '@nestjs/common';
import { PartialType } from '@nestjs/mapped-types';
import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { arrayOf, asDto, HeaderDto, RecordOf, requestOf, WrapParameters } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { FORM } from '../support/http.js';

class Seat {
  @v.IsInt() row: number;
}
class Lamp {
  @v.IsDefined() @Expose() @Transform(({ value }) => value?.trim() ?? value) name: string;
  @v.IsInt() watts: number = 40;
  @v.IsOptional() @v.IsString() note?: string;
  @v.ValidateIf(({ watts }) => watts === 40) @v.IsString() bulb?: string;
  @v.IsOptional() @v.ValidateNested() @Type(() => Seat) seat?: Seat;
}
class Member {
  @v.IsString({ groups: ['join'] }) password: string;
  @v.IsString({ groups: ['edit'] }) id: string;
}
class Hall {
  @v.IsOptional() @v.IsArray({ each: true }) @v.ValidateNested({ each: true }) @Type(() => Seat) grid?: Seat[][];
  @v.IsOptional() @v.ValidateNested() @Type(() => Seat) byName?: Map<string, Seat>;
  @v.IsOptional()
  @Transform(({ value }) => JSON.parse(value))
  @v.ValidateNested({ each: true })
  @Type(() => Seat)
  parsed?: Seat[];
  @v.IsOptional() @Transform(({ value }) => ({ ...value })) @v.ValidateNested() @Type(() => Seat) copied?: Seat;
}
class Seating {
  @RecordOf(() => Seat) seats: Record<string, Seat>;
}
class SeatingPatch extends PartialType(Seating) {}
class Tenant {
  @Expose({ name: 'X-Tenant' }) @v.IsInt() tenant: number;
  @v.IsOptional() @v.IsString({ each: true }) Features?: string[];
}
@v.ValidatorConstraint()
class OwnShop {
  async validate(shop, { object }) {
    await Promise.resolve();
    return shop === requestOf(object).headers['x-shop'];
  }
}
class Shelf {
  @v.Validate(OwnShop) shop: string;
}
class Stock {
  @v.ValidateNested({ each: true }) @Type(() => Shelf) shelves: Shelf[];
  @v.ValidateIf((stock) => !!requestOf(stock).headers['x-strict']) @v.IsString() reason?: string;
}
class Wrapped {
  @v.IsDefined() @v.ValidateNested() @Type(() => Seat) seat: Seat;
  @v.IsOptional() @v.IsBoolean() notify?: boolean;
}

@Controller()
class Forms {
  @Patch('lamp') edit(@Body(asDto(Lamp, { partial: true })) edit: Partial<Lamp>) {
    return { isLamp: edit instanceof Lamp, entries: Object.entries(edit) };
  }
  @Patch('lamps') editAll(@Body(arrayOf(Lamp, { partial: true })) edits: Partial<Lamp>[]) {
    return edits;
  }
  @Get('lamp') find(@Query(asDto(Lamp, { partial: true })) filter: Lamp) {
    return filter;
  }
  @Post('join') join(@Body(asDto(Member, { groups: ['join'] })) member: Member) {
    return member;
  }
  @Post('hall') hall(@Body() hall: Hall) {
    return {
      ...hall,
      byName: hall.byName && [...hall.byName],
      isSeat: (hall.parsed?.[0] ?? hall.copied) instanceof Seat || undefined,
    };
  }
  @Post('seating') seating(@Body() { seats }: Seating) {
    return { seats, areSeats: Object.values(seats).every((seat) => seat instanceof Seat) };
  }
  @Patch('seating') reseat(@Body() patch: SeatingPatch) {
    return patch;
  }
  @Get('tenant') tenant(@HeaderDto() headers: Tenant) {
    return headers;
  }
  @Post('stock') stock(@Body() _stock: Stock) {}
}

@Controller('wrapped')
@WrapParameters('seat')
class Wrapping {
  @Post() whole(@Body() body: Wrapped) {
    return body;
  }
  @Post('named') named(@Body('seat') seat: Seat, @Body('notify') notify: boolean) {
    return { seat, notify };
  }
  @Post('other') other(@Body() seat: Seat) {
    return seat;
  }
}

const lenientPipe = new ValidationPipe({ whitelist: true, transform: true, validateCustomDecorators: true });

for (const [title, pipes] of Object.entries({ 'a DTO': [], 'a DTO beside a stock pipe': [lenientPipe] })) {
  describeApp(title, { controllers: [Forms, Wrapping], setup: (app) => app.useGlobalPipes(...pipes) }, (app) => {
    const json = async (...args: [string, unknown?, object?]) => (await app.send(...args)).json;
    const codes = async (...args: [string, unknown?, object?]) =>
      (await json(...args))?.errors?.map(({ pointer, code }) => `${pointer} ${code}`);

    test('needs no warning', () => expect(app.bootWarnings).toEqual([]));

    test('partial has only the keys that were sent', async () => {
      expect(await json('PATCH /lamp', {})).toEqual({ isLamp: true, entries: [] });
      expect((await json('PATCH /lamp', { name: ' a ', note: null })).entries).toEqual([
        ['name', 'a'],
        ['note', null],
      ]);
      expect(await json('PATCH /lamps', [{ watts: 1 }, {}])).toEqual([{ watts: 1 }, {}]);
      expect([await json('GET /lamp?watts=5'), await json('GET /lamp?watts=')]).toEqual([{ watts: 5 }, {}]);
    });

    test('partial refuses what the full DTO refuses of them', async () => {
      expect(await codes('PATCH /lamp', { name: null, bulb: null, seat: {} })).toEqual([
        'name blank',
        'bulb blank',
        'seat.row blank',
      ]);
    });

    test('groups for one route', async () => {
      expect([await codes('POST /join', {}), await json('POST /join', { password: 'a' })]).toEqual([
        ['password blank'],
        { password: 'a' },
      ]);
    });

    test('an array of arrays', async () => {
      expect(await json('POST /hall', { grid: [[{ row: 1 }], []] })).toEqual({ grid: [[{ row: 1 }], []] });
      expect(await json('POST /hall', 'grid[0][0][row]=1', FORM)).toEqual({ grid: [[{ row: 1 }]] });
      expect(await codes('POST /hall', { grid: [[{ row: 1 }, {}, [], null], { row: 1 }] })).toEqual([
        'grid.0.1.row blank',
        'grid.0.2 not_an_object',
        'grid.0.3 blank',
        'grid.1 not_an_array',
      ]);
    });

    test('a Map keeps every key', async () => {
      expect((await json('POST /hall', { byName: { size: { row: 1 }, get: { row: 2 } } })).byName).toEqual([
        ['size', { row: 1 }],
        ['get', { row: 2 }],
      ]);
    });

    test('the plain objects that a @Transform returns are validated', async () => {
      expect(await json('POST /hall', 'parsed=[{"row":3}]', FORM)).toEqual({ parsed: [{ row: 3 }], isSeat: true });
      expect(await json('POST /hall', { copied: { row: 3 } })).toEqual({ copied: { row: 3 }, isSeat: true });
      expect(await codes('POST /hall', { parsed: '[{}]', copied: {} })).toEqual([
        'parsed.0.row blank',
        'copied.row blank',
      ]);
    });

    test('a record', async () => {
      expect(await json('POST /seating', { seats: { left: { row: 1, x: 1 }, size: { row: 2 } } })).toEqual({
        seats: { left: { row: 1 }, size: { row: 2 } },
        areSeats: true,
        meta: { hints: ['seats.left.x is not a valid parameter.'] },
      });
      expect(await codes('POST /seating', { seats: { a: {}, b: 1, c: [] } })).toEqual([
        'seats.a.row blank',
        'seats.b not_an_object',
        'seats.c not_an_object',
      ]);
      expect([await codes('POST /seating', {}), await codes('POST /seating', { seats: [] })]).toEqual([
        ['seats blank'],
        ['seats not_an_object'],
      ]);
      expect([await json('PATCH /seating', {}), await codes('PATCH /seating', { seats: { a: {} } })]).toEqual([
        {},
        ['seats.a.row blank'],
      ]);
    });

    test('headers', async () => {
      expect(await json('GET /tenant', undefined, { 'x-TENANT': '7', features: 'a, b' })).toEqual({
        tenant: 7,
        Features: ['a', 'b'],
      });
      expect((await json('GET /tenant', undefined, { 'x-tenant': 'x' })).errors).toEqual([
        {
          status: 422,
          pointer: 'X-Tenant',
          code: 'not_an_integer',
          detail: 'X tenant must be an integer',
          location: 'header',
        },
      ]);
    });

    test('a rule and a condition see their own request', async () => {
      const send = (headers) => codes('POST /stock', { shelves: [{ shop: 'a' }] }, headers);
      expect(
        await Promise.all(
          [{ 'x-shop': 'a' }, { 'x-shop': 'b' }, { 'x-shop': 'a', 'x-strict': '1' }].map((headers) => send(headers)),
        ),
      ).toEqual([undefined, ['shelves.0.shop own_shop'], ['reason blank']]);
    });

    test.each(['/wrapped', '/wrapped/named'])('%s takes a wrapped or a flat body', async (path) => {
      const value = { seat: { row: 1 }, notify: true };
      for (const body of [value, { row: 1, notify: true }]) expect(await json(`POST ${path}`, body)).toEqual(value);
      for (const form of ['row=1&notify=on', 'seat[row]=1&notify=on'])
        expect(await json(`POST ${path}`, form, FORM)).toEqual(value);
      expect([await codes(`POST ${path}`, { row: 'x' }), await codes(`POST ${path}`, { seat: {} })]).toEqual([
        ['row not_an_integer'],
        ['seat.row blank'],
      ]);
      expect((await json(`POST ${path}`, { rwo: 1 })).meta.hints).toEqual([
        'rwo is not a valid parameter. Did you mean row?',
      ]);
    });

    test('a DTO without the wrapper is left flat', async () => {
      expect(await json('POST /wrapped/other', { row: 1 })).toEqual({ row: 1 });
    });
  });
}

test('@RecordOf also validates for class-validator itself', async () => {
  const errorsOf = async (seats) => (await v.validate(plainToInstance(Seating, { seats }))).length;
  expect([await errorsOf({ a: { row: 1 } }), await errorsOf({ a: {} }), await errorsOf({ a: 1 })]).toEqual([0, 1, 1]);
});

test('a mistake in a declaration is named at once', () => {
  expect(() => asDto(Lamp, { partal: true } as never)).toThrow('"asDto.partal" is unknown. Did you mean "partial"?');
  expect(() => HeaderDto(Object)(Forms.prototype, 'tenant', 0)).toThrow(
    '@HeaderDto() on Forms.tenant needs a class with class-validator rules',
  );
  expect(() => RecordOf(() => String)).toThrow('needs a DTO class');
});
