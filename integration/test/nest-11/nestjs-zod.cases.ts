// Run by nestjs-zod.test.ts, in a folder that has Nest 11 and nestjs-zod.
import { Body, Catch, Controller, Post, UseFilters } from '@nestjs/common';
import { test } from 'node:test';
import { describeApp, expect } from '../support/kit.js';

const load = (name) => import(name);
const { createZodDto, ZodValidationException, ZodValidationPipe } = await load('nestjs-zod');

for (const version of ['v4', 'v3']) {
  const { z } = await load(`zod/${version}`);
  const song = z.object({
    title: z.string().min(2),
    cents: z.number().transform((euros) => euros * 100),
    kind: z.enum(['a', 'b']).optional(),
  });
  class Song extends createZodDto(song) {}
  class StrictSong extends createZodDto(song.strict()) {}

  @Catch(ZodValidationException)
  class OwnFilter {
    catch(_exception, host) {
      host.switchToHttp().getResponse().status(418).send({ mine: true });
    }
  }

  @Controller()
  class Songs {
    @Post() create(@Body() dto: Song) {
      return dto;
    }
    @Post('strict') strict(@Body() _dto: StrictSong) {}
    @Post('filtered') @UseFilters(OwnFilter) filtered(@Body() _dto: Song) {}
  }

  for (const hasPipe of [true, false]) {
    const setup = (app) => hasPipe && app.useGlobalPipes(new ZodValidationPipe());
    describeApp(
      `nestjs-zod on Zod ${version} ${hasPipe ? 'with' : 'without'} its pipe`,
      { controllers: [Songs], setup },
      (app) => {
        test('transforms once, and hints at what it drops', async () => {
          expect([app.bootWarnings, (await app.send('POST /', { title: 'ab', cents: 5, colour: 1 })).json]).toEqual([
            [],
            { title: 'ab', cents: 500, meta: { hints: ['colour is not a valid parameter.'] } },
          ]);
        });

        test('its failures have pointers and codes', async () => {
          expect(await app.errors('POST /', { title: 'a', kind: 'secret' })).toEqual([
            422,
            'title too_short: Title is too short (minimum is 2 characters)',
            "cents blank: Cents can't be blank",
            'kind inclusion: Kind is not included in the list. Allowed values: a, b',
          ]);
        });

        test('a strict schema still refuses', async () => {
          expect(await app.errors('POST /strict', { title: 'ab', cents: 5, colour: 1 })).toEqual([
            400,
            'colour unpermitted_parameter: colour is not a valid parameter.',
          ]);
        });

        test("the app's filter gets the pipe's exception", async () => {
          expect((await app.send('POST /filtered', {})).status).toBe(hasPipe ? 418 : 422);
        });
      },
    );
  }
}
