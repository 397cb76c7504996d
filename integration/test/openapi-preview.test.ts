import { Body, Controller, Get, Module, Post, Query, UsePipes, ValidationPipe, ParseIntPipe } from '@nestjs/common';
import { APP_PIPE, NestFactory } from '@nestjs/core';
import { ApiProperty, DocumentBuilder } from '@nestjs/swagger';
import { IsString } from 'class-validator';
import { ApiVersion, ErrorsModule } from 'nestjs-rescue';
import { createVersionedDocuments } from 'nestjs-rescue/swagger';
import { test } from 'node:test';
import { expect } from './support/kit.js';

class SongDto {
  @ApiProperty() @IsString() title: string;
}

@Controller('songs')
class Songs {
  @Get() list(@Query('page', ParseIntPipe) _page: number) {}
  @Get() @ApiVersion(2) listPaged() {}
  @Post() create(@Body() _song: SongDto) {}
  @Post('drafts') @UsePipes(ValidationPipe) draft(@Body() _song: SongDto) {}
}

const options = { versioning: { header: 'X-Version', latest: 3 }, validation: { status: 400 as const } };

async function documentsOf(errors, { preview = false, init = false, providers = [] }) {
  @Module({ imports: [errors], controllers: [Songs], providers })
  class AppModule {}
  const app = await NestFactory.create(AppModule, { preview, logger: false, abortOnError: false });
  try {
    if (init) await app.init();
    return createVersionedDocuments(app, new DocumentBuilder().build());
  } finally {
    await app.close();
  }
}

test('the documents are the same before and after the app is initialised', async () => {
  const before = await documentsOf(ErrorsModule.forRoot(options), {});
  expect(Object.values(before).map(({ paths }) => paths['/songs'].get.operationId)).toEqual([
    'Songs_list',
    'Songs_listPaged',
    'Songs_listPaged',
  ]);
  expect(await documentsOf(ErrorsModule.forRoot(options), { init: true })).toEqual(before);
});

const PIPES = {
  'no global pipe': [],
  'a pipe as a class': [{ provide: APP_PIPE, useClass: ValidationPipe }],
  'a pipe as a value': [
    { provide: APP_PIPE, useValue: new ValidationPipe({ forbidNonWhitelisted: true, whitelist: true }) },
  ],
};

for (const [name, providers] of Object.entries(PIPES)) {
  test(`an app in preview mode with ${name} has the documents of the real one`, async () => {
    expect(await documentsOf(ErrorsModule.forRoot(options), { preview: true, providers })).toEqual(
      await documentsOf(ErrorsModule.forRoot(options), { providers }),
    );
  });
}

test('in preview mode, options that only a running app has are refused', async () => {
  @Module({ providers: [{ provide: 'CONFIG', useFactory: () => options }], exports: ['CONFIG'] })
  class Config {}
  for (const errors of [
    ErrorsModule.forRootAsync({ imports: [Config], inject: ['CONFIG'], useFactory: (config) => config }),
    ErrorsModule.forRootAsync({ useFactory: () => Promise.reject(new Error('offline')) }),
  ])
    await expect(documentsOf(errors, { preview: true })).rejects.toThrow('Create the app without `preview`');
});
