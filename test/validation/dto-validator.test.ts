import { expect, test } from '@jest/globals';
import { Body, Controller, Get, Injectable, Post, Query } from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { arrayOf, DtoValidator, oneOf, ValidationFailedError } from 'nestjs-rescue';
import { describeApp, PLATFORMS, withApp } from '../support/app.js';
import { FORM } from '../support/http.js';
import { forAll, PROPERTY_TIMEOUT } from '../support/property.js';
import { requestOf } from './existing-apps/generated-apps.js';
import { dtoOf, dtoSpec, inputFor } from './existing-apps/generated-dtos.js';

class Seat {
  @v.IsInt() row: number;
}
class Song {
  @v.IsString() title: string;
  @v.IsInt() @v.Min(1) plays: number = 1;
  @v.IsOptional() @v.IsInt({ each: true }) ids?: number[];
  @v.IsOptional() @v.ValidateNested() @Type(() => Seat) seat?: Seat;
  @v.IsOptional() @v.ValidateNested() @Type(() => Song) next?: Song;
  @v.IsString({ groups: ['edit'] }) @v.IsOptional({ groups: ['other'] }) id?: string;
}
class Card {
  @v.IsInt() digits: number;
}
class Bank {
  @v.IsString() digits: string;
}
const payment = oneOf('kind', { card: Card, bank: Bank });
const codes = (errors) => errors.map(({ pointer, code }) => `${pointer} ${code}`);
const validator = new DtoValidator();

test('check gives the instance, or the entries, and the hints with either', async () => {
  expect(await validator.check(Song, { title: 'a', play: 2 })).toStrictEqual({
    value: Object.assign(Object.create(Song.prototype), { title: 'a', plays: 1 }),
    errors: [],
    hints: ['play is not a valid parameter. Did you mean plays?'],
  });
  expect(await validator.check(Song, { titel: 'a' }, { prefix: 'rows.3' })).toEqual({
    value: undefined,
    errors: [{ status: 422, pointer: 'rows.3.title', code: 'blank', detail: "Title can't be blank" }],
    hints: ['rows.3.titel is not a valid parameter. Did you mean rows.3.title?'],
  });
});

test('bad input gets entries, and never a throw', async () => {
  const circle = { title: 'a', next: undefined };
  circle.next = circle;
  for (const text of [false, true]) {
    const check = async (input) => codes((await validator.check(Song, input, { prefix: 'rows.0', text })).errors);
    for (const input of [null, 5, 'a', [], new Date(), Buffer.from('a'), Symbol(), () => 1, 1n])
      expect(await check(input)).toEqual(['rows.0 not_an_object']);
    expect([await check(undefined), await check(circle)]).toEqual([['rows.0.title blank'], ['rows.0 too_deep']]);
  }
});

test('depth is measured also where the rules do not look', async () => {
  const deep = JSON.parse(`${'['.repeat(70)}${']'.repeat(70)}`);
  const few = new DtoValidator({ maxErrors: 1 });
  for (const [type, input, options] of [
    [arrayOf(Card), [{ digits: 1 }, { digits: 1, deep }]],
    [arrayOf(Card), [{}, {}, { deep }]],
    [arrayOf(Number), [1, deep]],
    [payment, { deep }],
    [Card, { deep }, { partial: true }],
  ] as const)
    expect(codes((await few.check(type as never, input, options)).errors)).toEqual(['base too_deep']);
});

test('rows of text may mix spellings, and a @Transform sees its neighbours as in a form', async () => {
  class Cells {
    @v.IsOptional() @v.IsInt() qty?: number;
    @v.IsBoolean() isGift: boolean;
  }
  class Looking extends Cells {
    @v.Allow() @Transform(({ obj }) => obj.qty) copy?: unknown;
  }
  const rows = ['5,true', '05,ON', ',0'].map((line) => line.split(',')).map(([qty, isGift]) => ({ qty, isGift }));
  const gift = { qty: 5, isGift: true };
  expect(await validator.parse(arrayOf(Cells), rows, { text: true })).toEqual([gift, gift, { isGift: false }]);
  expect(await validator.parse(Looking, { ...rows[0], copy: '' }, { text: true })).toEqual({ ...gift, copy: 5 });
});

test('its options', async () => {
  const row = { title: '5', plays: '', ids: '1,2', 'seat[row]': '03' };
  expect(await validator.parse(Song, row, { text: true })).toEqual({
    title: '5',
    plays: 1,
    ids: [1, 2],
    seat: { row: 3 },
  });
  expect(await validator.parse(Song, { ids: [] }, { partial: true })).toEqual({ ids: [] });
  expect(codes((await validator.check(Song, {}, { groups: ['edit'] })).errors)).toEqual(['id blank']);
  const { errors, hints } = await validator.check(Song, { x: 1 }, { locale: 'de-CH' });
  expect([errors[0].detail, hints]).toEqual(['Title darf nicht leer sein', ['x ist kein gültiger Parameter.']]);
  expect(() => new DtoValidator({ stric: true } as never)).toThrow('Did you mean "strict"?');
  await expect(validator.check(class Empty {}, {})).rejects.toThrow('Empty has none');
});

test('it reads the environment', async () => {
  class Config {
    @v.IsInt() RESCUE_TEST_PORT: number;
  }
  process.env.RESCUE_TEST_PORT = '080';
  expect(await validator.parse(Config, process.env, { text: true })).toEqual({ RESCUE_TEST_PORT: 80 });
});

test('arrayOf and oneOf stand for the class', async () => {
  const rows = [
    { kind: 'card', digits: '07' },
    { kind: 'bank', digits: '07' },
  ];
  expect(await validator.parse(arrayOf(payment), rows, { text: true })).toStrictEqual([
    Object.assign(new Card(), { kind: 'card', digits: 7 }),
    Object.assign(new Bank(), { kind: 'bank', digits: '07' }),
  ]);
  expect(codes((await validator.check(arrayOf(Number), [1, '2', null, NaN])).errors)).toEqual([
    ...['1 not_a_number', '2 blank', '3 not_a_number'],
  ]);
});

test('errorsOf checks an instance as it is, and changes nothing', async () => {
  const song = Object.freeze(Object.assign(new Song(), { plays: '3', extra: 1, seat: Object.freeze({ row: 'x' }) }));
  expect(codes(await validator.errorsOf(song, { prefix: 'song' }))).toEqual([
    ...['song.title blank', 'song.plays not_an_integer', 'song.seat.row not_an_integer'],
  ]);
  expect([codes(await validator.errorsOf(null)), codes(await validator.errorsOf({}))]).toEqual([
    ['base not_an_object'],
    ['base invalid'],
  ]);
});

const SPECS = fc.sample(dtoSpec, { seed: Number(process.env.SEED ?? 20261221), numRuns: 30 });
const DTOS = SPECS.map(dtoOf);
let received;
const generated = DTOS.map((Dto, index) => {
  @Controller(`${index}`)
  class Routes {
    @Post('body') take(@Body() dto) {
      received = dto;
      return {};
    }
  }
  Reflect.defineMetadata('design:paramtypes', [Dto], Routes.prototype, 'take');
  return Routes;
});

@Injectable()
class Logins {
  taken = ['ada'];
}
@Injectable()
@v.ValidatorConstraint({ name: 'taken' })
class Free {
  constructor(private readonly logins: Logins) {}
  validate(login) {
    return !this.logins.taken.includes(login);
  }
  defaultMessage() {
    return `Not one of ${this.logins.taken}`;
  }
}
class Account {
  @v.IsString() @v.Validate(Free) login: string;
}

@Controller()
class Imports {
  constructor(private readonly validator: DtoValidator) {}

  @Post('parse') parse(@Body('row') row: unknown) {
    return this.validator.parse(Song, row);
  }
  @Post('rows') async rows(@Body('rows') rows: unknown) {
    const { errors, hints } = await this.validator.check(arrayOf(Song), rows, { prefix: 'rows', text: true });
    throw new ValidationFailedError(errors, { hints: [...hints, 'See the template.'] });
  }
  @Post('accounts') account(@Body() account: Account) {
    return account;
  }
  @Post('pay') pay(@Body(payment) body: Card | Bank) {
    return { ...body, isCard: body instanceof Card };
  }
  @Get('pay') quote(@Query(payment) query: Card | Bank) {
    return query;
  }
  @Post('ids') ids(@Body(arrayOf(String)) ids: string[]) {
    return ids;
  }
  @Get('ids') numbers(@Query('ids', arrayOf(Number)) ids: number[]) {
    return ids;
  }
}

const spec = {
  controllers: [Imports, ...generated],
  providers: [Logins, Free],
  options: { i18n: { locales: ['en', 'de'] }, validation: { maxErrors: 3, audit: false } },
};

describeApp('validating anywhere', spec, (app) => {
  const send = async (...args: [string, unknown?, object?]) => {
    const { json } = await app.send(...args);
    return json.errors ? codes(json.errors) : json;
  };

  test(
    'DtoValidator and a request give the same instance, entries and hints',
    () => {
      const request = fc
        .nat(SPECS.length - 1)
        .chain((index) => fc.tuple(fc.constant(index), inputFor(SPECS[index]), fc.constantFrom('json', 'form')));
      return forAll(request, async ([index, input, source]) => {
        const { args, sent } = requestOf({ input, how: { method: 'POST', source } });
        received = undefined;
        const { json } = await app.send(`POST /${index}/body`, ...args.slice(1));
        const { value, errors, hints } = await app.nest
          .get(DtoValidator)
          .check(DTOS[index], sent, { text: source === 'form' });
        expect([value, JSON.parse(JSON.stringify(errors)), hints]).toStrictEqual([
          received,
          json.errors ?? [],
          json.meta?.hints ?? [],
        ]);
      });
    },
    PROPERTY_TIMEOUT,
  );

  test('entries and hints are translated when they are thrown into a request', async () => {
    const german = { 'accept-language': 'de' };
    expect((await app.send('POST /parse', { row: { titel: 'a' } }, german)).json).toMatchObject({
      errors: [{ detail: 'Title darf nicht leer sein' }],
      meta: { hints: ['titel ist kein gültiger Parameter. Meinten Sie title?'] },
    });
    expect((await app.send('POST /rows', { rows: [{ x: 1 }] }, german)).json.meta.hints).toEqual([
      'rows.0.x ist kein gültiger Parameter.',
      'See the template.',
    ]);
  });

  test("it has the app's options", async () => {
    const { json } = await app.send('POST /parse', { row: { plays: 0, ids: ['a', 'b'] } });
    expect([json.errors.length, json.meta]).toEqual([3, { truncated: true }]);
  });

  test('check says when it has left errors out', async () => {
    const check = (count) => app.nest.get(DtoValidator).check(arrayOf(Account), Array(count).fill({}));
    expect(Object.keys(await check(3))).toEqual(['value', 'errors', 'hints']);
    expect(await check(4)).toMatchObject({ errors: { length: 3 }, truncated: true });
  });

  test('a constraint that is a provider has its dependencies', async () => {
    expect(await app.errors('POST /accounts', { login: 'ada' })).toEqual([422, 'login taken: Not one of ada']);
    expect((await app.nest.get(DtoValidator).check(Account, { login: 'bo' })).errors).toStrictEqual([]);
  });

  test('oneOf picks the class by its key, and keeps that key', async () => {
    const card = { kind: 'card', digits: 7 };
    expect([await send('POST /pay', card), await send('POST /pay', 'kind=card&digits=07', FORM)]).toEqual(
      Array(2).fill({ ...card, isCard: true }),
    );
    expect(await send('GET /pay?kind=bank&digits=07')).toEqual({ kind: 'bank', digits: '07' });
    expect(await send('POST /pay', {})).toEqual(['kind blank']);
    for (const kind of ['cash', 'constructor', ['card'], {}])
      expect(await send('POST /pay', { kind })).toEqual(['kind inclusion']);
    expect((await app.send('POST /pay', { kind: 'x' })).json.errors[0].meta).toEqual({ allowed: ['card', 'bank'] });
  });

  test('a list of scalars', async () => {
    expect([await send('POST /ids', ['a']), await send('POST /ids', ['a', 1]), await send('POST /ids', {})]).toEqual([
      ...[['a'], ['1 not_a_string'], ['base not_an_array']],
    ]);
    expect([await send('GET /ids?ids=05'), await send('GET /ids?ids[]=1&ids[]=x')]).toEqual([
      [5],
      ['ids.1 not_a_number'],
    ]);
  });
});

// Last, because nothing takes `useContainer` back.
test("an app's own useContainer still decides, and the provider fills in where it falls back", async () => {
  const own = new Free({ taken: ['bo'] });
  for (const [get, taken] of [[() => own, 'bo'] as const, [() => undefined, 'ada'] as const]) {
    v.useContainer({ get }, { fallback: true });
    await withApp(PLATFORMS[0], { ...spec, controllers: [Imports] }, async (app) => {
      expect(await app.errors('POST /accounts', { login: taken })).toEqual([422, `login taken: Not one of ${taken}`]);
    });
  }
});
