// Bundled with a changed copy of Nest. It imports the module only when asked to, so that Nest can be tried alone.
import 'reflect-metadata';
import {
  Body,
  Controller,
  Get,
  Module,
  Post,
  Query,
  Scope,
  Sse,
  UsePipes,
  ValidationPipe,
  Version,
  VersioningType,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { IsString } from 'class-validator';
import { of } from 'rxjs';

class SongDto {
  @IsString() title: string;
}

let loading;

/** Boots an app, and returns its answers to an invalid body and to a request of version 2. */
export async function answersOf(adapter, { isScoped, hasModule }) {
  const rescue = hasModule ? await (loading ??= import('nestjs-rescue')) : undefined;
  const Conditional = rescue?.Conditional ?? Query;
  const Since = (version: number) => rescue?.ApiVersion(version) ?? Version(String(version));

  @Controller({ path: 'songs', scope: isScoped ? Scope.REQUEST : Scope.DEFAULT })
  class Songs {
    @Post() @Since(1) @UsePipes(new ValidationPipe({ whitelist: true })) create(@Body() song: SongDto) {
      return song;
    }
    @Get() @Since(1) list(@Conditional() _conditional) {
      return 'one';
    }
    @Get() @Since(2) listAnew() {
      return 'two';
    }
    @Sse('events') events() {
      return of({ data: 'a' });
    }
  }

  @Module({ imports: rescue ? [rescue.ErrorsModule.forRoot()] : [], controllers: [Songs] })
  class AppModule {
    configure(consumer) {
      consumer.apply((_request, _response, next) => next()).forRoutes('songs');
    }
  }

  const app = await NestFactory.create(AppModule, adapter, { logger: false, abortOnError: false });
  try {
    if (!rescue) app.enableVersioning({ type: VersioningType.HEADER, header: 'Api-Version' });
    await app.listen(0, '127.0.0.1');
    const url = `${await app.getUrl()}/songs`;
    const headers = (version) => ({ 'api-version': version, 'content-type': 'application/json', connection: 'close' });
    const invalid = await fetch(url, { method: 'POST', headers: headers('1'), body: '{"title":1}' });
    const listed = await fetch(url, { headers: headers('2') });
    await invalid.text();
    return [invalid.status, await listed.text()];
  } finally {
    await app.close();
  }
}
