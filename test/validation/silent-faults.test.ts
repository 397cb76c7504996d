import { expect, test } from '@jest/globals';
import { Body, Controller, ForbiddenException, Get, Patch, Post, Query, ValidationPipe } from '@nestjs/common';
import * as transformer from 'class-transformer';
import { Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { asDto, RecordOf } from 'nestjs-rescue';
import { z } from 'zod';
import { describeApp, NEST_MAJOR, withApp } from '../support/app.js';
import { FORM, INTERNAL_ERROR } from '../support/http.js';

// Nothing is misread, dropped or shown.

class Seat {
  @v.IsInt() row: number;
}
class Typed {
  @v.IsOptional() @Type(() => Boolean) on?: boolean;
  @v.IsOptional() @Type(() => Number) price?: number;
  @v.IsOptional() @Type(() => String) note?: string;
  @v.IsOptional() @Type(() => Number) ids?: number[];
  @v.IsOptional() @Type(() => Boolean) flags?: Map<string, boolean>;
  @v.IsOptional() @Type(() => Date) at?: Date;
  @v.IsOptional() @Type(() => Number) @Transform(({ obj }) => obj.csv.split(',').map(Number)) csv?: number[];
}
class Open {
  @Transform(({ value }) => value === true || value === 'true') @v.IsBoolean() open: boolean;
}
class OwnTypeError extends TypeError {}
const thrown = { own: new OwnTypeError(), forbidden: new ForbiddenException(), uri: new URIError('secret') };
const throwing = ({ value }) => {
  throw thrown[value];
};
class Tripping {
  @v.IsOptional() @Transform(({ value }) => value.trim()) @v.IsString() title?: string;
  @v.IsOptional() @Transform(({ value }) => JSON.parse(value)) @v.ValidateNested() seat?: Seat;
  @v.IsOptional() @Transform(({ value }) => value) @v.ValidateNested() same?: Seat;
  @v.IsOptional() @Transform(throwing) mode?: string;
  @v.IsOptional() @v.IsNumber({ maxDecimalPlaces: 2 }) price?: number;
  @v.IsOptional() @v.IsInt() id?: number;
}
class Unsent {
  @Expose() @Transform(({ value }) => value.trim()) @v.IsString() title: string;
}
const askedDates = [];
const custom = (name, validate) => v.ValidateBy({ name, validator: { validate, defaultMessage: () => name } });
class Visit {
  @Type(() => Date) @custom('weekday', (day) => askedDates.push(day.toISOString())) day: Date;
  @Transform(({ value }) => new Date(value))
  @custom('later', (until, { object }) => until.getTime() > object.day.getTime())
  until: Date;
  @custom('known', (name) => name === 'Ada') name: string;
}
class Span {
  @v.IsInt() from: number;
  @v.IsInt() to: number;
}
v.registerDecorator({
  name: 'ordered',
  target: Span,
  propertyName: undefined,
  validator: { validate: (_, { object }) => object['from'].valueOf() <= object['to'] },
});
class Trip {
  @v.ValidateNested() @Type(() => Span) span: Span;
}
const CODES = ['open-sesame'];
enum Size {
  Small = 'small',
}
class Secrets {
  @v.IsOptional() @v.IsIn(CODES, { message: 'Wrong code' }) code?: string;
  @v.IsOptional() @v.Equals('hunter2', { message: () => 'Wrong key' }) key?: string;
  @v.IsOptional() @v.NotEquals('root', { message: 'Reserved' }) login?: string;
  @v.IsOptional() @v.IsEnum(Size, { message: 'Wrong size' }) size?: Size;
  @v.IsOptional() @v.IsIn(CODES) known?: string;
}
class Tagged {
  tags: string[] = [];
  stored = 5;
  origin = 'api';
  created = new Date();
  @v.IsString() set tag(tag: string) {
    this.tags.push(tag);
  }
  @v.IsInt() set limit(limit: number) {
    this.stored = limit;
  }
  get limit() {
    return this.stored;
  }
  get tag() {
    return this.tags[0];
  }
}
class Named {
  @v.IsOptional() @v.IsString() name?: string;
  @v.IsOptional() @RecordOf(() => Seat) seats?: Record<string, Seat>;
}
class OwnPipe extends ValidationPipe {}

const implicit = { whitelist: true, transform: true, transformOptions: { enableImplicitConversion: true } };
const plain = (typed: Typed) => ({ ...typed, flags: typed.flags && Object.fromEntries(typed.flags) });

@Controller()
class Faults {
  @Post('typed') typed(@Body() typed: Typed) {
    return plain(typed);
  }
  @Get('typed') typedText(@Query() typed: Typed) {
    return plain(typed);
  }
  @Post('subclass') subclass(@Body(new OwnPipe({ whitelist: true, transform: true })) typed: Typed) {
    return typed;
  }
  @Get('implicit') implicit(@Query(new ValidationPipe(implicit)) open: Open) {
    return open;
  }
  @Post('implicit') implicitJson(@Body(new ValidationPipe(implicit)) open: Open) {
    return open;
  }
  @Get('bare') bare(@Query('ids') ids: string[], @Query('q') q: string) {
    return { ids, q };
  }
  @Post('tripping') tripping(@Body() tripping: Tripping) {
    return tripping;
  }
  @Get('tripping') trippingText(@Query() _tripping: Tripping) {}
  @Post('unsent') unsent(@Body() _unsent: Unsent) {}
  @Post('visits') visit(@Body() _visit: Visit) {}
  @Post('spans') span(@Body() _span: Span) {}
  @Patch('spans') changeSpan(@Body(asDto(Span, { partial: true })) _span: Span) {}
  @Post('trips') trip(@Body() _trip: Trip) {}
  @Post('secrets') secrets(@Body() _secrets: Secrets) {}
  @Post('literal') literal(@Body({ schema: z.object({ key: z.literal('hunter2', 'Wrong key') }) } as never) _body) {}
  @Patch('tagged') tagged(@Body(asDto(Tagged, { partial: true })) changes: Tagged) {
    return changes;
  }
  @Post('named') named(@Body() named: Named) {
    return named;
  }
  @Get('named') namedText(@Query() named: Named) {
    return named;
  }
}

const options = {
  unpermittedParams: 'log' as const,
  exceptionsApp: ({ errors }) => void errors.find(({ pointer }) => pointer === 'known')?.meta.allowed.push('more'),
};

describeApp('nothing is misread, dropped or shown', { controllers: [Faults], options }, (app) => {
  const send = async (...args: [string, unknown?, object?]) => {
    const { json, status } = await app.send(...args);
    return json?.errors?.map(({ pointer, code }) => `${pointer} ${code}`) ?? json ?? status;
  };

  test('@Type converts JSON as strictly as text', async () => {
    expect(await send('POST /typed', { on: 'false', price: '12', note: 12, ids: ['1'], flags: { a: 'off' } })).toEqual({
      ...{ on: false, price: 12, note: '12', ids: [1], flags: { a: false } },
    });
    for (const value of ['', [], {}]) {
      expect(await send('POST /typed', { on: value, price: value })).toEqual([
        'on not_a_boolean',
        'price not_a_number',
      ]);
    }
    expect(await send('POST /typed', { on: 2, price: true, note: {}, ids: [1, '0x10'], flags: { a: 'no' } })).toEqual([
      ...['on not_a_boolean', 'price not_a_number', 'note not_a_string', 'ids.1 not_a_number', 'flags.a not_a_boolean'],
    ]);
    expect(await send('GET /typed?flags[a]=false&csv=1,2')).toEqual({ flags: { a: false }, csv: [1, 2] });
  });

  test('so it does before a pipe that stays in charge', async () => {
    expect(await send('POST /subclass', { on: 'false' })).toEqual({ on: false });
    expect(await send('POST /subclass', { on: 'no', price: '' })).toEqual(['on not_a_boolean', 'price not_a_number']);
  });

  test('implicit conversion flips nothing, and the boot says that it is strict', async () => {
    expect([await send('GET /implicit?open=1'), await send('POST /implicit', { open: 'false' })]).toEqual([
      { open: true },
      { open: false },
    ]);
    expect([await send('GET /implicit?open=yes'), await send('POST /implicit', { open: 'yes' })]).toEqual([
      ['open not_a_boolean'],
      ['open not_a_boolean'],
    ]);
    expect(app.bootWarnings.join()).toMatch(
      /enableImplicitConversion is now strict.*\n.*Faults\.implicit, parameter 1/,
    );
  });

  test('a bare list holds only text', async () => {
    expect(await send('GET /bare?ids[0]=a&ids[1][x]=1')).toEqual(['ids.1 not_a_string']);
  });

  test('a @Transform that trips over the input gives an entry, and the log only the name of its error', async () => {
    expect(await send('POST /tripping', { title: 5, seat: '{secret', mode: 'uri' })).toEqual([
      ...['title not_a_string', 'seat not_an_object', 'mode invalid'],
    ]);
    expect(app.logs).toEqual([expect.stringMatching(/^debug .*not_a_string, not_an_object, invalid \(TypeError\)$/)]);
  });

  test('any other error of a @Transform goes on as thrown', async () => {
    expect(await app.errors('POST /tripping', { mode: 'own' })).toEqual(INTERNAL_ERROR);
    expect(await app.errors('POST /unsent', {})).toEqual(INTERNAL_ERROR);
    expect(await send('POST /tripping', { mode: 'forbidden' })).toEqual(['base forbidden']);
  });

  test('what a @Transform returns is validated by the annotated class', async () => {
    const [good, bad] = [{ row: 1 }, { row: 'x' }];
    expect(await send('POST /tripping', { seat: JSON.stringify(good), same: good })).toEqual({
      seat: good,
      same: good,
    });
    expect(await send('POST /tripping', { seat: JSON.stringify(bad), same: bad })).toEqual([
      ...['seat.row not_an_integer', 'same.row not_an_integer'],
    ]);
  });

  test('a detail names the real cause', async () => {
    expect(await app.errors('GET /tripping?price=0.003&id=9007199254740993')).toEqual([
      422,
      'price not_a_number: Price has too many decimal places (maximum is 2)',
      'id not_an_integer: Id is too large to be read exactly',
    ]);
  });

  test('no custom rule gets an invalid date, and the other rules are still asked', async () => {
    expect(await send('POST /visits', { day: 'soon', until: 'later', name: 'Bo' })).toEqual([
      ...['day not_a_date', 'until not_a_date', 'name known'],
    ]);
    expect(await send('POST /visits', { day: 'soon', until: '2026-01-01', name: 'Ada' })).toEqual(['day not_a_date']);
    expect(askedDates).toEqual([]);
  });

  test("a rule on the class has the object's pointer, and waits for sound properties", async () => {
    const backwards = { from: 2, to: 1 };
    expect([await send('POST /spans', { from: 1, to: 2 }), await send('PATCH /spans', { to: 1 })]).toEqual([201, 200]);
    expect([
      await send('POST /spans', backwards),
      await send('PATCH /spans', backwards),
      await send('POST /trips', { span: backwards }),
      await send('POST /spans', { to: 1 }),
    ]).toEqual([['base ordered'], ['base ordered'], ['span ordered'], ['from blank']]);
  });

  test("a rule with its own message keeps its values to itself, and meta is never the rule's list", async () => {
    const { json } = await app.send('POST /secrets', { code: 'a', key: 'a', login: 'root', size: 'a', known: 'a' });
    expect(json.errors.map(({ code, meta }) => [code, meta])).toEqual([
      ['inclusion', undefined],
      ['equal_to', undefined],
      ['other_than', undefined],
      ['inclusion', { allowed: ['small'] }],
      ['inclusion', { allowed: ['open-sesame', 'more'] }],
    ]);
    expect(CODES).toEqual(['open-sesame']);
  });

  (NEST_MAJOR < 12 ? test.skip : test)("so does a schema's literal", async () => {
    expect((await app.send('POST /literal', { key: 'a' })).json.errors).toEqual([
      { status: 422, pointer: 'key', code: 'equal_to', detail: 'Wrong key' },
    ]);
  });

  test('partial keeps what a setter has stored, and no default', async () => {
    expect([await send('PATCH /tagged', { tag: 'a' }), await send('PATCH /tagged', { limit: 5 })]).toEqual([
      { tags: ['a'] },
      { stored: 5 },
    ]);
  });

  test('no log line has a key that may be a value', async () => {
    const forms = ['{"next":"/?a=1&b","pass":"hunter2"}', '["hunter2"]', 'name=a&{"pass":"hunter2"}', 'name=a&hunter2'];
    for (const form of forms) await app.send('POST /named', form, FORM);
    await app.get('/named?hunter2==');
    await app.send('POST /named', { seats: { hunter2: { row: 1, x: 1 } } });
    await app.send('POST /named', 'nmae=a', FORM);
    expect(app.logs.join()).not.toContain('hunter2');
    expect(app.logs.at(-1)).toBe('warn POST /named: nmae is not a valid parameter. Did you mean name?');
  });

  test('bytes that are not UTF-8 are refused where they are declared', async () => {
    expect((await app.get('/named?name=caf%E9')).json.errors).toMatchObject([
      { status: 400, pointer: 'name', code: 'invalid_encoding', location: 'query' },
    ]);
    expect([await send('GET /bare?q=%E9'), await send('GET /bare?ids[]=%C3')]).toEqual([
      ['q invalid_encoding'],
      ['ids invalid_encoding'],
    ]);
    const latin1 = Buffer.from('{"name":"café"}', 'latin1');
    expect([await send('POST /named', latin1), await send('POST /named', 'name=caf%E9', FORM)]).toEqual([
      ['base invalid_encoding'],
      ['base invalid_encoding'],
    ]);
    expect([
      await send('GET /named?name=caf%C3%A9%EF%BF%BD&utm=%E9'),
      await send('GET /named?name=100%'),
      await send('POST /named', { name: '\uFFFD' }),
    ]).toEqual([{ name: 'café\uFFFD' }, { name: '100%' }, { name: '\uFFFD' }]);
  });
});

test("a pipe's own validatorPackage decides", async () => {
  const validatorPackage = { validate: async () => [{ property: 'name', constraints: { own: 'Not today' } }] };
  const setup = (app) => app.useGlobalPipes(new ValidationPipe({ validatorPackage, transformerPackage: transformer }));
  await withApp('express', { controllers: [Faults], setup }, async (app) => {
    expect(await app.errors('POST /named', { name: 'Ada' })).toEqual([422, 'name own: Not today']);
  });
  // Nest keeps the packages of the last pipe for all of them.
  new ValidationPipe();
});
