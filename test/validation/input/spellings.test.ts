import { expect, test } from '@jest/globals';
import { All, Body, Controller, Query, UseGuards, UseInterceptors, UsePipes, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { WrapParameters } from 'nestjs-rescue';
import { describeApp } from '../../support/app.js';
import { FORM } from '../../support/http.js';
import { forAll, PROPERTY_TIMEOUT } from '../../support/property.js';

// For generated DTOs and values, each other spelling shows a guard and an interceptor the request that the usual one
// shows, gives the handler the same value, and loses nothing that they write.

class Seat {
  @v.IsInt() row: number;
  @v.IsOptional() @v.IsBoolean() aisle?: boolean;
}

const integer = fc.integer({ min: -99, max: 9999 });
const numberTexts = (n) => [`${n}`, `${n}e0`, ` ${n} `, n < 0 ? `-0${-n}` : `+0${n}`, `${n * 10}e-1`];
const booleanTexts = (b) => (b ? ['true', 'TRUE', 'on', 'On', '1'] : ['false', 'False', 'off', '0']);
const seat = fc.record({ row: integer, aisle: fc.boolean() });
const listOf = (item) => fc.array(item, { minLength: 1, maxLength: 3 });

// Each kind has `pairs(key, value, pick)`, which spells a value as keys and texts. With `pick` always 0 that is the usual
// spelling.
const scalar = (textsOf) => (key, value, pick) => [[key, pick(textsOf(value))]];
const number = scalar(numberTexts);
const boolean = scalar(booleanTexts);
const list = (item, splits) => (key, values, pick) => {
  const keyed = (keyAt) => values.flatMap((value, index) => item(keyAt(index), value, pick));
  const joined = () => [[key, keyed(() => key).map(([, text]) => text)].map((part) => String(part))];
  const ways = [() => key, () => `${key}[]`, (index) => `${key}[${index}]`, (index) => (index ? `${key}[]` : key)];
  return pick([...ways.map((way) => () => keyed(way)), ...(splits ? [joined] : [])])();
};
const inBrackets = (key, { row, aisle }, pick) => [
  ...number(`${key}[row]`, row, pick),
  ...boolean(`${key}[aisle]`, aisle, pick),
];
const asJson = (key, value) => [[key, JSON.stringify(value)]];

const KINDS = {
  title: {
    type: String,
    rules: () => [v.IsString()],
    value: fc.constantFrom('a', '05', 'on', 'a,b'),
    pairs: scalar((s) => [s]),
  },
  count: { type: Number, rules: () => [v.IsInt()], value: integer, pairs: number },
  price: {
    type: Number,
    rules: () => [v.IsNumber()],
    value: fc.constantFrom(0.5, 12.25),
    pairs: scalar((n) => [`${n}`, `+${n}`, `0${n}`, `${n * 100}e-2`]),
  },
  admin: { type: Boolean, rules: () => [v.IsBoolean()], value: fc.boolean(), pairs: boolean },
  at: {
    type: Date,
    rules: () => [v.IsDate()],
    value: fc.constantFrom('2026-01-02T03:04:05+02:00', '2026-01-02T03:04Z'),
    pairs: scalar((text) => [text, text.replace('T', ' '), text.replace('+', ' ')]),
  },
  ids: { type: Array, rules: () => [v.IsInt({ each: true })], value: listOf(integer), pairs: list(number, true) },
  flags: {
    type: Array,
    rules: () => [v.IsBoolean({ each: true })],
    value: listOf(fc.boolean()),
    pairs: list(boolean, false),
  },
  seat: {
    type: Seat,
    rules: () => [v.ValidateNested(), Type(() => Seat)],
    value: seat,
    pairs: (key, value, pick) => pick([inBrackets, asJson])(key, value, pick),
  },
  seats: {
    type: Array,
    rules: () => [v.ValidateNested({ each: true }), Type(() => Seat)],
    value: listOf(seat),
    pairs: (key, values, pick) =>
      pick([
        () => values.flatMap((value, index) => inBrackets(`${key}[${index}]`, value, pick)),
        () => asJson(key, values),
        () => values.flatMap((value) => asJson(key, value)),
      ])(),
  },
};

const SPECS = fc.sample(
  fc.record({
    names: fc.subarray(Object.keys(KINDS), { minLength: 1, maxLength: 5 }),
    pipe: fc.constantFrom('none', 'stock', 'subclass', 'copying'),
  }),
  { seed: Number(process.env.SEED ?? 20261221), numRuns: 24 },
);

class OwnPipe extends ValidationPipe {}
const strictly = { whitelist: true, transform: true };
const PIPES = {
  none: [],
  stock: [new ValidationPipe(strictly)],
  subclass: [new OwnPipe(strictly)],
  copying: [{ transform: (value) => ({ ...value }) }, new ValidationPipe(strictly)],
};

let seen;
const inputOf = (context) => {
  const { body, query, url } = context.switchToHttp().getRequest();
  return url.includes('/query') ? query : url.includes('/wrapped') ? body.song : body;
};
const look = (who, context, key) => {
  const input = inputOf(context);
  seen[who] = JSON.parse(JSON.stringify(input));
  input[key] = who;
};
const guard = { canActivate: (context) => (look('guard', context, 'owner'), true) };
const interceptor = { intercept: (context, next) => (look('interceptor', context, 'editor'), next.handle()) };

const controllers = SPECS.map(({ names, pipe }, index) => {
  class Dto {
    @v.IsString() owner: string;
    @v.IsString() editor: string;
  }
  for (const name of names) {
    Reflect.defineMetadata('design:type', KINDS[name].type, Dto.prototype, name);
    Reflect.decorate(KINDS[name].rules(), Dto.prototype, name);
  }
  @Controller(`${index}`)
  @UseGuards(guard)
  @UseInterceptors(interceptor)
  @UsePipes(...PIPES[pipe])
  class Routes {
    @All('body') body(@Body() dto: Dto) {
      seen.handler = dto;
    }
    @All('query') query(@Query() dto: Dto) {
      seen.handler = dto;
    }
    @All('wrapped') @WrapParameters('song') wrapped(@Body('song') dto: Dto) {
      seen.handler = dto;
    }
  }
  return Routes;
});

const request = fc.nat(SPECS.length - 1).chain((index) =>
  fc.record({
    index: fc.constant(index),
    value: fc.record(Object.fromEntries(SPECS[index].names.map((name) => [name, KINDS[name].value]))),
    picks: fc.array(fc.nat(59), { minLength: 7, maxLength: 7 }),
  }),
);

// The default of Express 4 reads the brackets of a query itself.
const setup = (app, platform) => platform === 'express' && app.set('query parser', 'simple');

describeApp('another spelling', { controllers, setup }, (app) => {
  async function outcomeOf(...args: [string, unknown?, object?]) {
    seen = {};
    const { status, text } = await app.send(...args);
    return { status: status < 300 ? 'passed' : text, ...seen };
  }

  test(
    'is the usual one to guards, interceptors and the handler',
    () =>
      forAll(request, async ({ index, value, picks }) => {
        const sent = { ...value, owner: 'forged', editor: 'forged' };
        const spelt = (pick) => {
          const pairs = Object.entries(value).flatMap(([name, member]) => KINDS[name].pairs(name, member, pick));
          return `${new URLSearchParams(pairs)}&owner=forged&editor=forged`;
        };
        let turn = 0;
        const other = spelt((choices) => choices[picks[turn++ % picks.length] % choices.length]);
        // A subclass gets the text of a date in JSON, and refuses it as it does without the module.
        const passes = !(SPECS[index].pipe === 'subclass' && 'at' in value);

        const query = await outcomeOf(`GET /${index}/query?${spelt(([usual]) => usual)}`);
        expect(query).toMatchObject({ status: 'passed', handler: { owner: 'guard', editor: 'interceptor' } });
        expect([other, await outcomeOf(`GET /${index}/query?${other}`)]).toStrictEqual([other, query]);

        const json = await outcomeOf(`POST /${index}/body`, sent);
        expect(json.guard).toEqual(sent);
        const expected = { ...json, status: 'passed', handler: query.handler };
        const document = { data: { type: 'songs', attributes: sent } };
        const forms = [
          await outcomeOf(`POST /${index}/body`, other, FORM),
          await outcomeOf(`POST /${index}/wrapped`, other, FORM),
        ];
        const bodies = [
          json,
          await outcomeOf(`POST /${index}/body`, document, { 'content-type': 'application/vnd.api+json' }),
          await outcomeOf(`POST /${index}/wrapped`, sent),
        ];
        for (const outcome of [...forms, ...(passes ? bodies : [])])
          expect([other, outcome]).toEqual([other, expected]);
      }),
    PROPERTY_TIMEOUT,
  );
});
