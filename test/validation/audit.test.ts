import { afterEach, describe, expect, test } from '@jest/globals';
import {
  Body,
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  ParseArrayPipe,
  Patch,
  Post,
  Query,
  Scope,
  UseGuards,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { OmitType, PartialType } from '@nestjs/mapped-types';
import { Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { arrayOf, asDto, asSent, HeaderDto, oneOf } from 'nestjs-rescue';
import { bootError, describeApp, PLATFORMS, withApp } from '../support/app.js';
import { FORM } from '../support/http.js';

// What the boot sees is the same on every platform.
const [PLATFORM] = PLATFORMS;

/** Each cause's first words, with the places below it. */
const outline = (text: string) =>
  text
    .split('\n')
    .slice(1, -1)
    .map((line) => (line.startsWith('  - ') ? line.trim() : line.split(' ').slice(0, 5).join(' ')));
const warningsOf = (spec) => withApp(PLATFORM, spec, (app) => app.bootWarnings.flatMap(outline));
const codesOf = async (reply) => (await reply).json.errors.map(({ pointer, code }) => `${pointer} ${code}`);

class Song {
  @v.IsString() @v.IsNotEmpty() @v.MaxLength(5) title: string;
  @v.IsInt() plays: number = 0;
  @v.IsBoolean() isLive: boolean = false;
  @v.IsOptional() @v.IsString() note?: string;
}
class Changes extends PartialType(Song) {
  @v.IsBoolean() notifies: boolean = true;
}
class FewerChanges extends OmitType(PartialType(Song, { skipNullProperties: false }), ['isLive']) {}
class Single extends Song {
  @v.MinLength(2) declare title: string;
  @v.MaxLength(9) declare note: string;
}
class Album {
  @v.ValidateNested({ each: true }) @Type(() => Single) singles: Single[];
}

@Controller()
class Trapped {
  @Patch('a') update(@Body() _changes: Changes) {}
  @Patch('b') updateAll(@Body(arrayOf(FewerChanges)) _all: FewerChanges[]) {}
  @Post('c') create(@Body(oneOf('kind', { album: Album })) _album: Album) {}
}

describe('the traps of DTOs', () => {
  const FOUND = [
    'A PartialType class keeps its',
    '- Trapped.update, parameter 1: Changes sets plays, isLive',
    '- Trapped.updateAll, parameter 1: FewerChanges sets plays',
    'A subclass that gives a',
    '- Single.title loses isNotEmpty, maxLength',
    'A subclass has new rules',
    '- Single.note',
  ];
  const under = (validation) => ({ controllers: [Trapped], options: { validation } });

  test('are a warning, also under raise', async () => {
    expect(await warningsOf(under({ strict: true }))).toEqual(FOUND);
    expect(await warningsOf(under({ audit: 'raise' }))).toEqual(FOUND);
  });

  test('stop the boot under raise and strict, and can be silenced', async () => {
    expect(await bootError(PLATFORM, under({ audit: 'raise', strict: true }))).toContain(FOUND[1]);
    expect(await warningsOf(under({ audit: false, strict: true }))).toEqual([]);
  });

  test("include an inherited @IsOptional() beside a group's condition", async () => {
    class Draft {
      @v.IsOptional() @v.ValidateIf(() => false, { groups: ['import'] }) note?: string;
    }
    class Article extends Draft {
      @v.MaxLength(9) declare note: string;
    }
    @Controller()
    class Articles {
      @Patch() update(@Body() _article: Article) {}
    }
    expect(await warningsOf({ controllers: [Articles] })).toEqual(['A subclass has new rules', '- Article.note']);
  });

  test('are not seen in ordinary DTOs', async () => {
    class Payment {
      @v.IsString() kind: string;
      @v.IsString() @v.IsNotEmpty() contact: string;
      @v.IsNumber() @v.Max(9) sum: number;
      @v.IsEmpty({ groups: ['new'] }) id: number;
      @v.IsOptional() @v.IsBoolean() notifies: boolean = true;
    }
    class Card extends Payment {
      @v.Equals('card') declare kind: string;
      @v.IsEmail() declare contact: string;
      @v.IsInt() @v.Max(99) declare sum: number;
      @v.IsInt({ groups: ['old'] }) declare id: number;
      @v.IsString() number: string;
    }
    class Titles extends PartialType(OmitType(Song, ['plays', 'isLive'])) {}
    @v.ValidatorConstraint()
    class Short {
      constructor(private readonly max?: number) {}
      validate = (text: string) => text.length < (this.max ?? 5);
    }
    class Note {
      @v.Validate(Short) text: string;
    }
    @Controller()
    class Ordinary {
      @Patch('a') card(@Body() _card: Card) {}
      @Patch('b') titles(@Body() _titles: Titles, @Query() _filter: Changes) {}
      @Post('c') draft(@Body() _draft: Changes) {}
      @Post('d') note(@Body() _note: Note) {}
    }
    expect(await warningsOf({ controllers: [Ordinary] })).toEqual([]);
  });
});

@Injectable()
class Logins {
  taken = ['ada'];
}
function accountWith(scope?: Scope) {
  @Injectable({ scope })
  @v.ValidatorConstraint({ name: 'taken' })
  class Free {
    constructor(private readonly logins: Logins) {}
    validate(login: string) {
      return !this.logins.taken.includes(login);
    }
  }
  class Account {
    @v.Validate(Free) login: string;
  }
  return { Free, Account };
}
function appWith(scope: Scope | undefined, { isProvider = true, pipes = [], inList = false } = {}) {
  const { Free, Account } = accountWith(scope);
  @Controller()
  class Accounts {
    @Post() @UsePipes(...pipes) create(@Body(...(inList ? [new ParseArrayPipe({ items: Account })] : [])) _account) {}
  }
  Reflect.defineMetadata('design:paramtypes', [inList ? Array : Account], Accounts.prototype, 'create');
  return { controllers: [Accounts], providers: isProvider ? [Logins, Free] : [Logins] };
}
const ownPipes = () => [new (class extends ValidationPipe {})({ whitelist: true })];

describe('a custom constraint with dependencies', () => {
  afterEach(() => v.useContainer(undefined));
  const NO_PROVIDER = ['A custom constraint gets its', '- Free on Account.login'];
  const NO_CONTAINER = ['A pipe that validates by', '- Free on Account.login'];
  @Module({})
  class Root {}
  const setup = (app) => v.useContainer(app.select(Root), { fallbackOnErrors: true });
  const withContainer = (spec) => ({ ...spec, imports: [Root], setup });
  const outcomeOf = (spec, body: unknown = { login: 'ada' }) =>
    withApp(PLATFORM, spec, async (app) => [
      app.bootWarnings.flatMap(outline),
      await codesOf(app.send('POST /', body)),
    ]);

  test.each([
    ['request-scoped', () => appWith(Scope.REQUEST), NO_PROVIDER],
    ['transient', () => appWith(Scope.TRANSIENT), NO_PROVIDER],
    ['no provider', () => appWith(undefined, { isProvider: false }), NO_PROVIDER],
    [
      'no provider, in spite of useContainer',
      () => withContainer(appWith(undefined, { isProvider: false })),
      NO_PROVIDER,
    ],
    ['under a subclass of ValidationPipe', () => appWith(undefined, { pipes: ownPipes() }), NO_CONTAINER],
  ])('is named where it is %s, and would fail', async (_, spec, warning) => {
    expect(await outcomeOf(spec())).toEqual([warning, ['base internal_server_error']]);
  });

  test('is named under ParseArrayPipe, and where a property is injected', async () => {
    expect(await warningsOf(appWith(undefined, { inList: true }))).toEqual(NO_CONTAINER);
    @v.ValidatorConstraint()
    class Free {
      @Inject(Logins) logins: Logins;
      validate = () => true;
    }
    class Account {
      @v.Validate(Free) login: string;
    }
    @Controller()
    class Accounts {
      @Post() create(@Body() _account: Account) {}
    }
    expect(await warningsOf({ controllers: [Accounts] })).toEqual(NO_PROVIDER);
  });

  test('works after each cure', async () => {
    expect(await outcomeOf(appWith(undefined))).toEqual([[], ['login taken']]);
    expect(await outcomeOf(withContainer(appWith(undefined, { pipes: ownPipes() })))).toEqual([[], ['login taken']]);
  });

  test("is left to another library's container", async () => {
    const setup = () => v.useContainer({ get: (type) => new type(new Logins()) });
    expect(await outcomeOf({ ...appWith(undefined, { isProvider: false }), setup })).toEqual([[], ['login taken']]);
  });
});

class Repeated extends Song {
  @v.IsString() @v.IsNotEmpty() @v.MaxLength(5) @v.MinLength(2) declare title: string;
  @v.ValidateIf(() => true) @v.MaxLength(9) declare note: string;
}
class Without extends OmitType(Song, ['title']) {
  @v.MinLength(2) title: string;
}
class StillOptional extends Song {
  @v.IsOptional() @v.MaxLength(2) declare note: string;
}
class Anything {
  @v.Allow() value: unknown;
}
class Price {
  @Transform(({ value }) => value * 100) @v.IsInt() cents: number;
}
class Flags {
  @v.IsBoolean() open: boolean;
}
const seen = [];
const spy = { transform: (value) => (seen.push({ ...value }), value) };
const curedPipe = () => new ValidationPipe({ whitelist: true, transform: true });
const expectsValue = { canActivate: (context) => !(context.getArgByIndex(0).body.open === true) };
const readsAsSent = {
  canActivate: (context) => (asSent(context.getArgByIndex(0)).body as { open: string }).open !== 'true',
};

@Controller()
class Cured {
  @Post('value') @UseGuards(expectsValue) value(@Body() _flags: Flags) {}
  @Post('sent') @UseGuards(readsAsSent) sent(@Body() _flags: Flags) {}
  @Post('unbuilt') unbuilt(@Body(asDto(Song)) _song: Song) {}
  @Post('erased') erased(@Body(asDto(Song)) _song: Readonly<Song>) {}
  @Patch('partial') partial(@Body(asDto(Song, { partial: true })) song: Partial<Song>) {
    return song;
  }
  @Patch('changes') changes(@Body(asDto(Changes, { partial: true })) changes: Changes) {
    return changes;
  }
  @Post('songs') songs(@Body(arrayOf(Song)) _songs: Song[]) {}
  @Post('strings') strings(@Body(arrayOf(String)) ids: string[]) {
    return ids;
  }
  @Post('numbers') numbers(@Body(arrayOf(Number)) _ids: number[]) {}
  @Post('booleans') booleans(@Body(arrayOf(Boolean)) _flags: boolean[]) {}
  @Post('allowed') allowed(@Body() body: Anything) {
    return body;
  }
  @Get('headers') headers(@HeaderDto() _flags: Flags) {}
  @Post('repeated') repeated(@Body() _song: Repeated) {}
  @Post('without') without(@Body() _song: Without) {}
  @Post('optional') optional(@Body() _song: StillOptional) {}
  @Post('price') price(@Body(spy, curedPipe()) price: Price) {
    return price;
  }
  @Get('flags') @UsePipes(curedPipe()) flags(@Query() flags: Flags, @Query('page') page: number) {
    return { ...flags, page };
  }
}
// As esbuild and tsx leave it.
Reflect.deleteMetadata('design:paramtypes', Cured.prototype, 'unbuilt');

const strictest = { validation: { audit: 'raise', strict: true } } as const;

describeApp("the cures in the boot's warnings", { controllers: [Cured], options: strictest }, (app) => {
  test('end the warnings', () => expect(app.bootWarnings).toEqual([]));

  test.each([
    ['POST /unbuilt', {}, ['title blank']],
    ['POST /erased', {}, ['title blank']],
    ['PATCH /partial', { plays: 'x' }, ['plays not_an_integer']],
    ['POST /songs', [{}], ['0.title blank']],
    ['POST /strings', ['a', 1], ['1 not_a_string']],
    ['POST /numbers', ['1'], ['0 not_a_number']],
    ['POST /booleans', [1], ['0 not_a_boolean']],
    ['GET /headers', undefined, ['open blank']],
    ['POST /repeated', { title: 'too long' }, ['title too_long', 'note blank']],
    ['POST /without', { title: 'a' }, ['title too_short']],
    ['POST /optional', { title: 'a', note: 'abc' }, ['note too_long']],
  ])('%s refuses %j', async (line, body, codes) => {
    expect(await codesOf(app.send(line, body))).toEqual(codes);
  });

  test.each([
    ['PATCH /partial', { title: 'a' }, { title: 'a' }],
    ['PATCH /changes', { title: 'a' }, { title: 'a' }],
    ['POST /strings', ['a'], ['a']],
    ['POST /allowed', { value: 1 }, { value: 1 }],
    ['GET /flags?open=false&page=2', undefined, { open: false, page: 2 }],
  ])('%s takes %j', async (line, body, result) => {
    expect((await app.send(line, body)).json).toEqual(result);
  });

  test.each(['POST /value', 'POST /sent'])("the guard of %s refuses a form's true", async (line) => {
    const statusOf = async (form) => (await app.send(line, form, FORM)).status;
    expect([await statusOf('open=true'), await statusOf('open=false')]).toEqual([403, 201]);
  });

  test('a pipe before a ValidationPipe gets the input', async () => {
    expect([(await app.send('POST /price', { cents: 2 })).json, seen.at(-1)]).toEqual([{ cents: 200 }, { cents: 2 }]);
  });
});

test("the cures for a pipe's status, exceptionFactory and lack of whitelist", () => {
  @Controller()
  class Songs {
    @Post() create(@Body() flags: Flags) {
      return { ...flags };
    }
  }
  const options = {
    validation: { status: 409, whitelist: false },
    exceptionsApp: ({ status, errors }) => ({ status, body: { fields: errors.map(({ pointer }) => pointer) } }),
  };
  const setup = (app) => app.useGlobalPipes(new ValidationPipe({ errorHttpStatusCode: 409 }));
  return withApp(PLATFORM, { controllers: [Songs], options, setup }, async (app) => {
    const [refused, taken] = [await app.send('POST /', {}), await app.send('POST /', { open: true, stray: 1 })];
    expect([app.bootWarnings, refused.status, refused.json]).toEqual([[], 409, { fields: ['open'] }]);
    expect(taken.json).toMatchObject({ open: true, stray: 1 });
  });
});
