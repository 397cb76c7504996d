import { describe, expect, test } from '@jest/globals';
import {
  Body,
  Controller,
  Injectable,
  Get,
  Headers,
  Param,
  Post,
  Query,
  Scope,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE, REQUEST } from '@nestjs/core';
import { Transform } from 'class-transformer';
import * as v from 'class-validator';
import { arrayOf, ErrorsMapper } from 'nestjs-rescue';
import { bootError, PLATFORMS, withApp } from '../../support/app.js';

class Song {
  @v.IsString() title: string;
}
class Price {
  @Transform(({ value }) => value * 100) @v.IsInt() cents: number;
}
class Blank {}
const ownPipe = { transform: (value) => value };

@Controller('songs')
class Songs {
  @Post() create(@Body() _song: Song) {}
}

@Controller('unchecked')
class Unchecked {
  @Post('a') partial(@Param('id') _id: string, @Body() _song: Partial<Song>) {}
  @Post('b') list(@Body() _songs: Song[]) {}
  @Get('c') blank(@Query() _blank: Blank) {}
  @Get('d') headers(@Headers() _song: Song) {}
  @Post('e') unbuilt(@Body() _song: Song) {}
  @Post('f') fine(@Body(arrayOf(Song)) _songs: Song[], @Query('q') _q: string | undefined, @Headers() _all: object) {}
  @Post('g') piped(@Body(ownPipe) _song: Partial<Song>) {}
}
// As esbuild and tsx leave it.
Reflect.deleteMetadata('design:paramtypes', Unchecked.prototype, 'unbuilt');

/** Each cause's first words, with the places below it. */
const outline = (text: string) =>
  text
    .split('\n')
    .slice(1)
    .map((line) => (line.startsWith('  - ') ? line.trim() : line.split(/[,.:]/)[0]));

describe.each(PLATFORMS)('the boot on %s', (platform) => {
  const warningsOf = (spec) => withApp(platform, spec, (app) => app.bootWarnings.map(outline));
  const withPipe = (options, more = {}) =>
    warningsOf({ controllers: [Songs], setup: (app) => app.useGlobalPipes(new ValidationPipe(options)), ...more });

  test('lists what looks validated and is not, in one warning', async () => {
    expect(await warningsOf({ controllers: [Unchecked] })).toEqual([
      [
        'TypeScript has erased the type',
        '- Unchecked.partial, parameter 2',
        'TypeScript has erased the type of the items',
        '- Unchecked.list, parameter 1',
        'The class has no class-validator rules',
        '- Unchecked.blank, parameter 1',
        'Nest runs no pipe on @Headers()',
        '- Unchecked.headers, parameter 1',
        'The build has emitted no decorator metadata',
        '- Unchecked.unbuilt, parameter 1',
        'The option validation',
      ],
    ]);
  });

  test('the audit can stop the boot, or be silent', async () => {
    const spec = (validation) => ({ controllers: [Unchecked], options: { validation } });
    expect(await bootError(platform, spec({ audit: 'raise' }))).toContain('- Unchecked.partial, parameter 2');
    expect([await warningsOf(spec({ audit: false })), await warningsOf(spec(false))]).toEqual([[], []]);
  });

  test("names what is lost of a pipe's options", async () => {
    const place = '- the global ValidationPipe';
    expect(await withPipe({ errorHttpStatusCode: 409, exceptionFactory: () => new Error() })).toEqual([
      [
        "The pipe's exceptionFactory is not used",
        place,
        "The pipe's errorHttpStatusCode is not used",
        place,
        'The pipe lacks whitelist',
        place,
      ],
    ]);
  });

  test.each([
    [{ whitelist: true }, {}],
    [{ whitelist: true, errorHttpStatusCode: 422, exceptionFactory: ErrorsMapper.exceptionFactory }, {}],
    [{ errorHttpStatusCode: 409 }, { whitelist: false, status: 409 }],
  ])('is silent about %j under %j', async (options, validation) => {
    expect(await withPipe(options, { options: { validation } })).toEqual([]);
  });

  test('names each local pipe whose handler gets another value', async () => {
    @Injectable()
    class Lenient extends ValidationPipe {
      // Nest 12.0.1 would try to inject the parent's optional argument.
      constructor() {
        super();
      }
    }
    @Controller()
    class Prices {
      @Post('a') @UsePipes(new ValidationPipe({ whitelist: true })) plain(@Body() _price: Price) {}
      @Get('b/:id') @UsePipes(ValidationPipe) scalar(@Param('id') _id: number) {}
      @Post('c') later(@Body(ownPipe) _price: Price) {}
      @Post('d') subclass(@Body(Lenient) _song: Song) {}
    }
    expect(await warningsOf({ controllers: [Prices] })).toEqual([
      [
        'The pipe lacks transform',
        '- the ValidationPipe on Prices.plain',
        '- the ValidationPipe on Prices.scalar',
        'The pipe now gets the instance',
        '- the pipe on Prices.later, parameter 1',
        'The pipe lacks whitelist',
        '- the Lenient on Prices.subclass, parameter 1',
      ],
    ]);
  });

  test('names a request-scoped pipe at boot, or at its first request where it needs one', async () => {
    const warning = [['The pipe lacks whitelist', '- the global ValidationPipe']];
    const scoped = (provider) => ({
      controllers: [Songs],
      providers: [{ provide: APP_PIPE, scope: Scope.REQUEST, ...provider }],
    });
    expect(await warningsOf(scoped({ useClass: ValidationPipe }))).toEqual(warning);
    await withApp(platform, scoped({ inject: [REQUEST], useFactory: () => new ValidationPipe() }), async (app) => {
      for (const title of ['a', 'b']) await app.send('POST /songs', { title });
      expect([app.bootWarnings, app.logs.map(outline)]).toEqual([[], warning]);
    });
  });
});
