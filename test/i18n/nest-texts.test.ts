import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { Controller, Get, Param, Post, UseGuards, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { defineErrors, loadErrors, RecordNotFoundError } from 'nestjs-rescue';
import { describeApp, PLATFORMS, withApp } from '../support/app.js';
import { throwing } from '../support/throwing.js';
import { nested, tree } from './support.js';

const EXCEPTIONS = Object.keys(nest).filter((name) => nest[name]?.prototype instanceof nest.HttpException);
const validators = [new nest.MaxFileSizeValidator({ maxSize: 5 })];
const PIPES = {
  int: () => new nest.ParseIntPipe().transform('x', undefined),
  bool: () => new nest.ParseBoolPipe().transform('x', undefined),
  uuid: () => new nest.ParseUUIDPipe().transform('x', undefined),
  enum: () => new nest.ParseEnumPipe({ a: 'a' }).transform('x' as never, undefined),
  array: () => new nest.ParseArrayPipe().transform(undefined, undefined),
  file: () => new nest.ParseFilePipe().transform(undefined),
  size: () => new nest.ParseFilePipe({ validators }).transform({ size: 9, mimetype: 'text/plain' }),
};

@Controller()
class Stock {
  @Get('closed') @UseGuards({ canActivate: () => false }) closed() {}
  @Get('pipe/:name') pipe(@Param('name') name: string) {
    return PIPES[name]();
  }
}

const controllers = [
  Stock,
  throwing({
    ...Object.fromEntries(EXCEPTIONS.map((name) => [name, () => new nest[name]()])),
    upload: () => new nest.BadRequestException('Unexpected field - avatar'),
    own: () => new nest.ForbiddenException('Forbidden resource of yours'),
    song: () => new RecordNotFoundError('Song', { id: 7 }),
    album: () => new RecordNotFoundError('LiveAlbum'),
    record: () => new RecordNotFoundError(),
  }),
];
const path = tree({
  'en.json': nested({ 'activerecord.models.song': 'Track', 'errors.codes.forbidden': 'No' }),
  'de.json': nested({ 'activerecord.models.song': 'Das Lied', 'activemodel.models.live_album.one': 'Das Album' }),
  'cs.json': nested({ 'errors.codes.forbidden': 'Zakázáno', 'errors.nest.file_required': 'Chybí soubor' }),
});
const options = { i18n: { locales: ['en', 'en-GB', 'de', 'fr', 'cs'], defaultLocale: 'de', path } };

describeApp('texts that are written in English', { controllers, options }, (app) => {
  const details = (path, ...locales) =>
    Promise.all(locales.map(async (tag) => (await app.get(path, { 'accept-language': tag })).json.errors[0].detail));

  test.each([
    ['/closed', 'Forbidden resource', 'Kein Zugriff auf diese Ressource'],
    ['/throw/upload', 'Unexpected field - avatar', 'Unerwartetes Feld - avatar'],
    ['/throw/own', 'Forbidden resource of yours', 'Forbidden resource of yours'],
    ['/throw/song', "Couldn't find Song with 'id'=7", "Das Lied mit 'id'=7 wurde nicht gefunden"],
    ['/throw/album', "Couldn't find LiveAlbum", 'Das Album wurde nicht gefunden'],
    ['/throw/record', "Couldn't find Record", 'Der Datensatz wurde nicht gefunden'],
  ])('%s is translated, and stays as it is in English', async (path, english, german) => {
    expect(await details(path, 'en', 'en-GB', 'de')).toEqual([english, english, german]);
  });

  test("none of Nest's exceptions and pipes speaks English to a German client", async () => {
    const paths = [...EXCEPTIONS.map((name) => `/throw/${name}`), ...Object.keys(PIPES).map((name) => `/pipe/${name}`)];
    const pairs = await Promise.all(paths.map((path) => details(path, 'en', 'de')));
    expect(pairs.filter(([english, german]) => english === german)).toEqual([]);
    expect(pairs.at(-1)[1]).toMatch(/^Prüfung fehlgeschlagen \(.*weniger als 5\b/);
  });

  test("a language of the app's own has the keys, or its sentence for forbidden", async () => {
    expect([await details('/pipe/file', 'cs'), await details('/closed', 'cs')]).toEqual([
      ['Chybí soubor'],
      ['Zakázáno'],
    ]);
  });

  test("a model's name is not taken from another language", async () => {
    expect(await details('/throw/album', 'fr')).toEqual(['LiveAlbum est introuvable']);
  });
});

test("multer's refusals are translated", () => {
  @Controller()
  class Uploads {
    @Post() @UseInterceptors(FileInterceptor('cover', { limits: { fileSize: 2 } })) upload() {}
  }
  return withApp('express', { controllers: [Uploads], options }, async (app) => {
    const upload = async (name) => {
      const body = `--b\r\nContent-Disposition: form-data; name="${name}"; filename="a"\r\n\r\n12345\r\n--b--\r\n`;
      return (await app.send('POST /', body, { 'content-type': 'multipart/form-data; boundary=b' })).json.errors[0]
        .detail;
    };
    expect(await upload('cover')).toBe('Die Datei ist zu groß');
    expect(await upload('other')).toMatch(/^Unerwartetes (?:Feld|Dateifeld)(?: - other)?$/);
  });
});

test('mistakes in texts are warned of, each once', () => {
  const path = tree({
    'en.json': nested({ 'errors.codes.gone': 'Gone since %{year}' }),
    'errors.yml':
      'late: { status: 409, message: "Late by %{days}" }\nmute:\n  status: 409\n  message:\nbare: { status: 409 }',
  });
  let errors;
  const controllers = [throwing({ late: () => new errors.Late(), gone: () => new nest.GoneException() })];
  const setup = () => {
    errors = loadErrors(`${path}/errors.yml`);
    defineErrors({ Blank: { status: 409, message: ' ' } });
  };
  return withApp(PLATFORMS[0], { controllers, setup, options: { i18n: { path } } }, async (app) => {
    const empty = 'is empty. Write one, or leave it out to answer with the name of the status.';
    expect(app.bootWarnings).toEqual([
      'warn i18n: path is set without locales, so every client is answered in "en". List your languages in i18n.locales.',
      `warn The message of the catalog entry "mute" ${empty}`,
      `warn The message of the catalog entry "Blank" ${empty}`,
    ]);
    for (const name of ['late', 'gone', 'late', 'gone']) await app.get(`/throw/${name}`);
    expect(app.logged('warn')).toEqual([
      'warn No parameter fills %{days} in the message "Late by %{days}", so clients get it as it is.',
      'warn No parameter fills %{year} in the message "Gone since %{year}", so clients get it as it is.',
    ]);
  });
});
