import { expect, test } from '@jest/globals';
import {
  Body,
  ConflictException,
  Controller,
  createParamDecorator,
  Delete,
  Get,
  Post,
  Query,
  Scope,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { arrayOf, UnpermittedParams } from 'nestjs-rescue';
import { describeApp } from '../../support/app.js';
import { FORM } from '../../support/http.js';

let transforms = 0;

class Filter {
  @v.IsOptional() @v.IsIn(['buy', 'sell']) kind?: string;
  @v.IsOptional() @v.IsIn(['buy', 'sell'], { each: true }) @Transform(({ value }) => value.split(',')) kinds?: string[];
  @v.IsOptional() @v.IsInt() @Type(() => Number) year?: number;
  @v.IsOptional() @Exclude() id?: number;
}
class Price {
  @Transform(({ value }) => (transforms++, value * 100)) @v.Max(999) cents: number;
  @v.IsOptional({ groups: ['gift'] }) @v.MinLength(3, { groups: ['gift'] }) note?: string;
}

@Controller()
class Rows {
  @Get('rows') list(@Query() filter: Filter) {
    return filter;
  }
  @Delete('rows') remove(@Query() filter: Filter) {
    return filter;
  }
  @Delete('years') removeYear(@Query('year') year: number) {
    return { year };
  }
  @Get('lenient') @UnpermittedParams('hint') lenient(@Query() filter: Filter) {
    return filter;
  }
  @Post('pay') pay(@Body(new ValidationPipe({ transform: true })) price: Price) {
    return price;
  }
  @Post('prices') prices(@Body(arrayOf(Price)) prices: Price[]) {
    return prices;
  }
}

const strict = () => new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true });
const PLACES = {
  'in main.ts': { setup: (app) => app.useGlobalPipes(strict()) },
  'as APP_PIPE': { providers: [{ provide: APP_PIPE, useFactory: strict }] },
  'as a request-scoped APP_PIPE': { providers: [{ provide: APP_PIPE, scope: Scope.REQUEST, useFactory: strict }] },
};

for (const [place, spec] of Object.entries(PLACES)) {
  describeApp(`a strict pipe ${place}`, { controllers: [Rows], ...spec }, (app) => {
    test('loses nothing, and gets no warning', () => expect(app.bootWarnings).toEqual([]));

    test('still refuses a mistyped filter, unless the route says otherwise', async () => {
      const hint = 'knd is not a valid parameter. Did you mean kind?';
      expect(await app.errors('DELETE /rows?knd=buy')).toEqual([400, `knd unpermitted_parameter: ${hint}`]);
      expect((await app.get('/lenient?knd=buy')).json).toEqual({ meta: { hints: [hint] } });
      expect((await app.send('POST /prices', [{ cents: 1, x: 1 }])).json.errors[0].pointer).toBe('0.x');
    });

    test('still lets an excluded key pass', async () => {
      expect((await app.get('/rows?id=1')).json).toEqual({ meta: { hints: ['id is not a valid parameter.'] } });
    });

    test('an empty filter is absent only where nothing is changed', async () => {
      expect((await app.get('/rows?year=')).json).toEqual({});
      expect(await app.errors('DELETE /rows?year=')).toEqual([422, "year blank: Year can't be blank"]);
      expect(await app.errors('DELETE /years?year=')).toEqual([422, "year blank: Year can't be blank"]);
      expect(await app.errors('DELETE /rows?kinds=')).toEqual([
        422,
        'kinds.0 inclusion: Kinds is not included in the list. Allowed values: buy, sell',
      ]);
    });

    test('a second pipe does not transform again', async () => {
      transforms = 0;
      expect([(await app.send('POST /pay', { cents: 5 })).json, transforms]).toEqual([{ cents: 500 }, 1]);
    });
  });
}

class Song {
  @v.IsString() @v.IsNotEmpty() title: string;
  @v.IsOptional() @v.IsInt() year?: number;
  ownerId?: number;
}
class Member {
  @v.IsString({ groups: ['join'] }) password: string;
  @v.IsString() name: string;
}
class Settings {
  @Expose({ groups: ['admin'] }) @v.IsOptional() @v.IsString() role?: string;
  @Expose({ since: 2 }) @v.IsOptional() @v.IsString() theme?: string;
  @Expose() @v.IsInt() limit: number = 25;
  @v.IsOptional() @v.IsBoolean() dark?: boolean;
  @v.IsOptional() @v.IsString() label?: string;
}
class Conditional {
  @v.ValidateIf((dto) => dto.type === 'gift') @v.IsString() note?: string;
}
class Account {
  @v.ValidateBy({ name: 'known', validator: { validate: (id) => !!BigInt(id) } }) @v.IsNumberString() id: string;
}

const trim = { transform: (body) => ({ ...body, title: body.title.trim() }) };
const parseJson = { transform: (text) => JSON.parse(text) };
const loadSong = { transform: (id) => (id === '1' ? Object.assign(new Song(), { ownerId: 1 }) : undefined) };
const FromHeader = createParamDecorator((_, context) => JSON.parse(context.switchToHttp().getRequest().headers.song));

const PIPES = {
  trimmed: [Song, trim, new ValidationPipe({ whitelist: true })],
  'trimmed-between': [Song, new ValidationPipe({ transform: true }), trim, new ValidationPipe()],
  bare: [Song, new ValidationPipe()],
  join: [Member, new ValidationPipe({ groups: ['join'] })],
  always: [Member, new ValidationPipe({ groups: ['join'], always: true, errorHttpStatusCode: 409 })],
  'strict-groups': [Member, new ValidationPipe({ strictGroups: true })],
  skip: [Song, new ValidationPipe({ skipUndefinedProperties: true })],
  'own-factory': [
    Song,
    new ValidationPipe({ skipNullProperties: true, exceptionFactory: () => new ConflictException('Mine') }),
  ],
  expected: [Object, new ValidationPipe({ expectedType: Song })],
  terse: [Song, new ValidationPipe({ disableErrorMessages: true })],
  gift: [Price, new ValidationPipe({ transform: true, strictGroups: true }), new ValidationPipe({ groups: ['gift'] })],
  admin: [
    Settings,
    new ValidationPipe({
      transform: true,
      transformOptions: { groups: ['admin'], version: 1, exposeDefaultValues: true },
    }),
  ],
  implicit: [Settings, new ValidationPipe({ transform: true, transformOptions: { enableImplicitConversion: true } })],
  unplannable: [Price, new ValidationPipe({ transform: true, transformOptions: { ignoreDecorators: true } })],
  conditional: [Conditional, new ValidationPipe()],
  early: [Account, new ValidationPipe({ stopAtFirstError: true })],
};

const controllers = Object.entries(PIPES).map(([path, [type, ...pipes]]) => {
  @Controller(path)
  class Local {
    @Post() echo(@Body(...(pipes as [])) dto) {
      return Object.assign({ stored: true }, dto);
    }
  }
  Reflect.defineMetadata('design:paramtypes', [type], Local.prototype, 'echo');
  return Local;
});

@Controller()
class Others {
  @Post('merge') merge(@Body() song: Song) {
    return Object.assign({ ownerId: 7, year: 1971 }, song);
  }
  @Post('merge-bare') @UsePipes(ValidationPipe) mergeBare(@Body() song: Song) {
    return Object.assign({ ownerId: 7, year: 1971 }, song);
  }
  @Post('packed') @UsePipes(new ValidationPipe()) packed(@Body('data', parseJson) song: Song) {
    return [song instanceof Song, song];
  }
  @Get('loaded') loaded(@Query('song', loadSong) song: Song) {
    return { song };
  }
  @Get('custom') @UsePipes(new ValidationPipe({ validateCustomDecorators: true })) custom(@FromHeader() song: Song) {
    return song;
  }
}

describeApp('a local pipe', { controllers: [...controllers, Others] }, (app) => {
  const BLANK_TITLE = "title blank: Title can't be blank";
  const BLANK_PASSWORD = "password blank: Password can't be blank";

  test.each([
    ['trimmed', { title: '  ' }, 422, BLANK_TITLE],
    ['trimmed-between', { title: '  ' }, 422, BLANK_TITLE],
    ['join', {}, 400, BLANK_PASSWORD],
    ['always', { password: 'a' }, 409, "name blank: Name can't be blank"],
    ['skip', { title: null }, 400, BLANK_TITLE],
    ['own-factory', { title: 1 }, 409, 'base conflict: Mine'],
    ['expected', {}, 400, BLANK_TITLE],
    ['terse', { year: 'x', titel: 1 }, 422, 'base unprocessable_entity: Unprocessable Entity'],
    ['gift', { cents: 5, note: 'a' }, 400, 'note too_short: Note is too short (minimum is 3 characters)'],
    ['gift', { cents: 50 }, 422, 'cents less_than_or_equal_to: Cents must be less than or equal to 999'],
    ['implicit', { limit: 1, dark: 'maybe' }, 422, 'dark not_a_boolean: Dark must be a boolean'],
    ['implicit', { limit: '' }, 422, 'limit not_an_integer: Limit must be an integer'],
    [
      'unplannable',
      { cents: 50, note: 'abc' },
      422,
      'cents less_than_or_equal_to: Cents must be less than or equal to 999',
    ],
    ['conditional', { type: 'gift' }, 422, "note blank: Note can't be blank"],
    ['early', { id: 'x' }, 422, 'id invalid: Id is invalid'],
  ])('%s refuses %j', async (path, body, status, entry) => {
    expect(await app.errors(`POST /${path}`, body)).toEqual([status, entry]);
  });

  test.each([
    ['trimmed', { title: ' a ' }, { title: 'a' }],
    ['join', { password: 'a', name: 5 }, { password: 'a', name: 5 }],
    ['strict-groups', { name: 'a' }, { name: 'a' }],
    ['skip', {}, {}],
    ['terse', { title: 'a', titel: 1 }, { title: 'a' }],
    ['gift', { cents: 5, note: 'abc' }, { cents: 500, note: 'abc' }],
    ['admin', { role: 'editor' }, { role: 'editor', limit: 25 }],
    ['admin', { theme: 'a' }, { limit: 25, meta: { hints: ['theme is not a valid parameter.'] } }],
    ['implicit', { limit: '5', dark: 'false', label: 7 }, { limit: 5, dark: false, label: '7' }],
    ['conditional', { type: 'gift', note: 'a' }, { note: 'a', meta: { hints: ['type is not a valid parameter.'] } }],
  ])('%s passes %j', async (path, body, result) => {
    expect((await app.send(`POST /${path}`, body)).json).toEqual({ stored: true, ...result });
  });

  test.each(['merge', 'merge-bare'])('%s erases no stored value', async (path) => {
    expect((await app.send(`POST /${path}`, { title: 'a' })).json).toEqual({ ownerId: 7, year: 1971, title: 'a' });
  });

  test("a named parameter's own pipe reads its text first", async () => {
    expect((await app.send('POST /packed', 'data={"title":"a"}', FORM)).json).toEqual([true, { title: 'a' }]);
    expect(await app.errors('POST /packed', { data: '{}' })).toEqual([422, `data.${BLANK_TITLE}`]);
    expect(await app.errors('POST /packed', { data: 'null' })).toEqual([422, "data blank: Data can't be blank"]);
  });

  test('what such a pipe has loaded is left alone', async () => {
    const paths = ['/loaded?song=1', '/loaded?song=2', '/loaded'];
    const answers = await Promise.all(paths.map(async (path) => (await app.get(path)).json));
    expect(answers).toEqual([{ song: { ownerId: 1 } }, {}, {}]);
  });

  test("validateCustomDecorators gives pointers, and no hints about the app's own keys", async () => {
    expect(await app.errors('GET /custom', undefined, { song: '{}' })).toEqual([422, BLANK_TITLE]);
    expect((await app.get('/custom', { song: '{"title":"a","x":1}' })).json).toEqual({ title: 'a', x: 1 });
  });
});
