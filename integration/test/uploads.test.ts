import {
  Controller,
  FileTypeValidator,
  FileValidator,
  MaxFileSizeValidator,
  ParseFilePipe,
  ParseFilePipeBuilder,
  Post,
  UploadedFile,
  UploadedFiles,
  UseInterceptors,
} from '@nestjs/common';
import * as express from '@nestjs/platform-express';
import * as fastify from '@nestjs/platform-fastify/multipart';
import * as node from '@nestjs/platform-node';
import { DocumentBuilder } from '@nestjs/swagger';
import { createVersionedDocuments } from 'nestjs-rescue/swagger';
import { test } from 'node:test';
import { describeApp, expect, summary } from './support/kit.js';

const GIF = 'GIF89a\x01\x00\x01\x00';

class Named extends FileValidator {
  isValid = (file) => file.originalname !== 'secret';
  buildErrorMessage = () => 'Choose another name';
}
const images = () =>
  new ParseFilePipeBuilder()
    .addMaxSizeValidator({ maxSize: 20 })
    .addFileTypeValidator({ fileType: 'image/gif' })
    .build({ errorHttpStatusCode: 422 });
const worded = () =>
  new ParseFilePipe({
    validators: [
      new MaxFileSizeValidator({ maxSize: 20, errorMessage: 'Keep it small' }),
      new FileTypeValidator({ fileType: 'image/gif', errorMessage: 'Send a GIF' }),
      new Named({}),
    ],
  });

function uploads(platform) {
  const { FileInterceptor, FilesInterceptor, FileFieldsInterceptor, AnyFilesInterceptor } = { express, fastify, node }[
    platform
  ];
  const sides = FileFieldsInterceptor([{ name: 'front' }, { name: 'back' }]);
  @Controller()
  class Uploads {
    @Post('one') @UseInterceptors(FileInterceptor('cover_art')) one(@UploadedFile(images()) file) {
      return { size: file.size };
    }
    @Post('many') @UseInterceptors(FilesInterceptor('photos')) many(@UploadedFiles(images()) _files) {}
    @Post('fields') @UseInterceptors(sides) fields(@UploadedFiles(images()) _files) {}
    @Post('any') @UseInterceptors(AnyFilesInterceptor()) any(@UploadedFiles(images()) _files) {}
    @Post('worded') @UseInterceptors(FileInterceptor('cover')) worded(@UploadedFile(worded()) _file) {}
  }
  return { controllers: [Uploads], options: { i18n: { locales: ['en', 'de'] } } };
}

describeApp("ParseFilePipe's failures", uploads, (app) => {
  const upload = async (path, files: string[][], headers = {}) => {
    const body = new FormData();
    body.append('note', 'a');
    for (const [field, content, name = 'a.gif'] of files) body.append(field, new Blob([content]), name);
    const response = await fetch(`http://127.0.0.1:${app.port}/${path}`, { method: 'POST', body, headers });
    return { status: response.status, json: (await response.json()) as { errors }, text: '' };
  };
  const errors = async (...args: Parameters<typeof upload>) => summary((await upload(...args)) as never);
  const LARGE = GIF.repeat(2);

  test('a missing file points at its field', async () => {
    expect([await errors('one', []), await app.errors('POST /one', {}), await errors('many', [])]).toEqual([
      [422, "cover_art blank: Cover art can't be blank"],
      [422, "cover_art blank: Cover art can't be blank"],
      [422, "photos blank: Photos can't be blank"],
    ]);
    expect((await upload('one', [['cover_art', GIF]])).json).toEqual({ size: 10 });
  });

  test('where any of several fields would do, none is at fault', async () => {
    for (const path of ['fields', 'any']) expect(await errors(path, [])).toEqual([422, 'base blank: File is required']);
  });

  test('the size and the type have their codes', async () => {
    const detail = 'Cover art is too large (must be smaller than 20 bytes)';
    expect((await upload('one', [['cover_art', LARGE]])).json.errors).toEqual([
      { status: 422, pointer: 'cover_art', code: 'too_large', detail, meta: { count: 20 } },
    ]);
    expect(await errors('one', [['cover_art', 'text']])).toEqual([
      422,
      'cover_art invalid_file_type: Cover art has a file type that is not allowed',
    ]);
  });

  test('among several files, the field is that of the refused one', async () => {
    const files = Object.entries({ front: GIF, back: LARGE });
    for (const path of ['fields', 'any'])
      expect(await errors(path, files)).toEqual([422, expect.stringMatching(/^back too_large: /)]);
  });

  test('they are translated', async () => {
    const german = async (...files) => (await errors('one', files, { 'accept-language': 'de' }))[1];
    expect([await german(), await german(['cover_art', LARGE]), await german(['cover_art', 'text'])]).toEqual([
      'cover_art blank: Cover art darf nicht leer sein',
      'cover_art too_large: Cover art ist zu groß (muss kleiner als 20 Bytes sein)',
      'cover_art invalid_file_type: Cover art hat einen nicht erlaubten Dateityp',
    ]);
  });

  test("the app's own messages stay", async () => {
    const worded = (...file) => errors('worded', [['cover', ...file]]);
    expect([await worded(LARGE), await worded('text'), await worded(GIF, 'secret')]).toEqual([
      [400, 'cover too_large: Keep it small'],
      [400, 'cover invalid_file_type: Send a GIF'],
      [400, 'cover invalid: Choose another name'],
    ]);
  });

  test('OpenAPI lists them', async () => {
    const { paths } = createVersionedDocuments(app.nest, new DocumentBuilder().build())[1];
    const content = (path, status) => (paths[path].post.responses[status] as { content }).content['application/json'];
    const codesOf = (path, status) => content(path, status).schema.properties.errors.items.properties.code.enum;
    expect(codesOf('/one', 422)).toEqual(['blank', 'invalid_file_type', 'not_an_object', 'too_large']);
    expect(codesOf('/worded', 400)).toEqual(expect.arrayContaining(['invalid', 'invalid_file_type', 'too_large']));
    expect(content('/one', 422).examples.blank.value).toEqual((await upload('one', [])).json);
  });
});
