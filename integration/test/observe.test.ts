// `nest new` sets @nestjs/observe up, which hands out every provider and global pipe as a proxy.
import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { createObserveModule } from '@nestjs/observe';
import { IsString } from 'class-validator';
import { Rescue } from 'nestjs-rescue';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { after, before, test } from 'node:test';
import { expect, withApp } from './support/kit.js';

class LockedError extends Error {}
class SongDto {
  @IsString() title: string;
}

@Controller('songs')
@Rescue(LockedError, { status: 423, code: 'locked' })
class Songs {
  @Post() create(@Body() _song: SongDto) {
    throw new LockedError();
  }
}

const collector = createServer((request, response) => request.resume().on('end', () => response.end('{}')));
before(() => once(collector.listen(0, '127.0.0.1'), 'listening'));
after(() => collector.close().closeAllConnections());

function observed(platform, pipeOptions, use) {
  const { ObserveModule, ObserveInstrument: instrument } = createObserveModule();
  const endpoint = `http://127.0.0.1:${collector.address().port}`;
  const imports = [ObserveModule.forRoot({ appKey: 'a', appSecret: 'b', serviceId: 'songs', endpoint })];
  const pipe = new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true, ...pipeOptions });
  return withApp(
    platform,
    { imports, instrument, controllers: [Songs], setup: (nest) => nest.useGlobalPipes(pipe) },
    use,
  );
}

for (const platform of ['express', 'fastify']) {
  test(`under @nestjs/observe on ${platform}, a stock pipe is known as one, and errors are rescued`, () =>
    observed(platform, {}, async (app) => {
      expect(app.bootWarnings).toEqual([]);
      expect(await app.errors('POST /songs', {})).toEqual([422, "title blank: Title can't be blank"]);
      expect(await app.errors('POST /songs', { title: 'Help', year: 1965 })).toEqual([
        400,
        'year unpermitted_parameter: year is not a valid parameter.',
      ]);
      expect(await app.errors('POST /songs', { title: 'Help' })).toEqual([423, 'base locked: Locked']);
    }));
}

test("under @nestjs/observe, a pipe's own exceptionFactory is still named", () =>
  observed('express', { exceptionFactory: () => new Error('Invalid') }, (app) => {
    expect(app.bootWarnings).toEqual([expect.stringContaining('exceptionFactory is not used')]);
  }));
