import { expect, test } from '@jest/globals';
import { Body, Controller, Post, UsePipes, ValidationPipe } from '@nestjs/common';
import { IsString } from 'class-validator';
import { withApp } from '../support/app.js';

class SongDto {
  @IsString() title: string;
}

class OwnPipe extends ValidationPipe {}

const refusesAll = { validate: async () => [{ property: 'title', constraints: { taken: 'Title is taken' } }] };

@Controller('songs')
class Songs {
  @Post() @UsePipes(new OwnPipe({ validatorPackage: refusesAll })) create(@Body() song: SongDto) {
    return song;
  }
}

// Nest gives every pipe the packages of the one made last, and the boot makes pipes in order to read them.
test("the boot leaves an app's pipe its validatorPackage", () => {
  return withApp('express', { controllers: [Songs] }, async (app) => {
    expect(await app.errors('POST /songs', { title: 'a' })).toEqual([422, 'title taken: Title is taken']);
  });
});
