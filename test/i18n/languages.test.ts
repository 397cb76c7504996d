import { describe, expect, test } from '@jest/globals';
import { Body, Controller, NotFoundException, Post } from '@nestjs/common';
import * as v from 'class-validator';
import { defineErrors, ErrorsMapper, RecordNotFoundError, ValidationFailedError } from 'nestjs-rescue';
import { de } from '../../src/i18n/locales/de.js';
import { en } from '../../src/i18n/locales/en.js';
import { es } from '../../src/i18n/locales/es.js';
import { fr } from '../../src/i18n/locales/fr.js';
import { toTranslations } from '../../src/i18n/translations.js';
import { bootError, describeApp, folder, PLATFORMS, withApp } from '../support/app.js';
import { throwing } from '../support/throwing.js';

class Person {
  @v.IsOptional() @v.IsString() @v.MinLength(2) firstName?: string;
  @v.IsOptional() @v.MinLength(5) lastName?: string;
  @v.IsOptional() @v.IsEmail() email?: string;
  @v.IsOptional() @v.Min(18, { message: 'Adults only', context: { code: 'minor' } }) age?: number;
  @v.IsOptional() @v.Min(1, { message: 'As written' }) qty?: number;
}
@Controller()
class People {
  @Post() create(@Body() _person: Person) {
    return {};
  }
}

const Errors = defineErrors({
  Declined: { status: 402, message: 'Card %{last} declined' },
  Forbidden: { status: 403, message: 'Not yours' },
});
const controllers = [
  People,
  throwing({
    declined: () => new Errors.Declined({ params: { last: '42' }, errors: ['As written'] }),
    forbidden: () => new Errors.Forbidden(),
    bare: () => new NotFoundException(),
    own: () => new NotFoundException('As written'),
    record: () => new RecordNotFoundError('Song', { id: 7 }),
    bug: () => new Error(),
    manual: () => new ValidationFailedError([ErrorsMapper.single({ pointer: 'email', code: 'taken' })]),
  }),
];

const GERMAN =
  'attributes:\n  first_name: Rufname\nerrors:\n  codes:\n    declined: Karte %{last} abgelehnt\n    minor: Nur für Erwachsene\n';
const path = folder({
  'de.yml': GERMAN,
  'de-CH.json': JSON.stringify({ 'de-CH': { attributes: { firstName: 'Vorname' } } }),
  // In the layout of a Rails locale file: a root key, sections of no use here, Ruby symbols and anchors.
  'cs.yaml': `---
cs:
  date:
    order:
    - :day
    - !ruby/symbol month
    month_names:
    -
    - leden
  number: &number { precision: 3 }
  currency: { <<: *number }
  errors:
    codes:
      not_found: Nenalezeno
    format: "%{attribute}: %{message}"
    messages:
      invalid: neplatí
      too_short:
        one: aspoň %{count} znak
        few: aspoň %{count} znaky
        other: aspoň %{count} znaků
`,
});
const speak = (language) => ({ 'accept-language': language });

describeApp(
  'languages',
  {
    controllers,
    options: {
      i18n: {
        locales: ['en', 'de', 'de-CH', 'fr', 'es', 'cs'],
        path,
        resolve: (request) => request.headers['x-locale'],
      },
    },
  },
  (app) => {
    const details = async (line, body, language) =>
      (await app.send(line, body, speak(language))).json.errors.map(({ detail }) => detail);

    test.each([
      [{}, 'en'],
      [speak('de-AT'), 'de'],
      [speak('DE-ch'), 'de-CH'],
      [speak('it, es;q=0.5, fr;q=0.8'), 'fr'],
      [speak('de;q=0, *'), 'en'],
      [speak(';;;,__proto__'), 'en'],
      [{ ...speak('de'), 'x-locale': 'es' }, 'es'],
      [{ ...speak('de'), 'x-locale': 'xx' }, 'de'],
    ])('%j chooses %s', async (headers, locale) => {
      expect((await app.get('/nope', headers)).headers).toMatchObject({
        'content-language': locale,
        vary: 'Accept, Accept-Language',
      });
    });

    test.each([
      ['de', 'Rufname ist zu kurz (mindestens 2 Zeichen)'],
      ['de-CH', 'Vorname ist zu kurz (mindestens 2 Zeichen)'],
      ['fr', 'First name est trop court (au moins 2 caractères)'],
      ['es', 'First name es demasiado corto (mínimo 2 caracteres)'],
    ])('a detail in %s, with the same code', async (language, detail) => {
      expect(await app.errors('POST /', { firstName: 'A' }, speak(language))).toEqual([
        422,
        `firstName too_short: ${detail}`,
      ]);
    });

    test("a Rails file gives its plurals and format, and a missing key falls back with the default's format", async () => {
      expect(await details('POST /', { firstName: 'A', lastName: 'B', email: 'x' }, 'cs')).toEqual([
        'First name: aspoň 2 znaky',
        'Last name: aspoň 5 znaků',
        'Email: neplatí',
      ]);
      expect(await details('POST /', { firstName: 1 }, 'cs')).toEqual(['First name must be a string']);
    });

    test("a file's sentence for a code stands for the more exact built-in ones", async () => {
      expect([
        await details('GET /nope', undefined, 'cs'),
        await details('GET /throw/record', undefined, 'cs'),
      ]).toEqual([['Nenalezeno'], ['Nenalezeno']]);
    });

    test('hints', async () => {
      const { json, headers } = await app.send('POST /', { name: 1 }, speak('de'));
      expect([json.meta.hints, headers['content-language'], headers.vary]).toEqual([
        ['name ist kein gültiger Parameter. Meinten Sie firstName oder lastName?'],
        'de',
        'Accept-Language',
      ]);
    });

    test('before routing', async () => {
      expect(await details('POST /', '{', 'de')).toEqual(['Der Inhalt der Anfrage ist kein gültiges JSON']);
      expect(await details('GET /nope', undefined, 'fr')).toEqual(['Aucune route ne correspond à GET /nope']);
    });

    test.each([
      ['declined', ['Karte 42 abgelehnt', 'As written']],
      ['forbidden', ['Not yours']],
      ['bare', ['Nicht gefunden']],
      ['own', ['As written']],
      ['record', ["Song mit 'id'=7 wurde nicht gefunden"]],
      ['bug', ['Interner Serverfehler']],
      ['manual', ['Email ist bereits vergeben']],
    ])('the error %s in German', async (name, expected) => {
      expect(await details(`GET /throw/${name}`, undefined, 'de')).toEqual(expected);
    });

    test("a rule's own message is translated only by its own code", async () => {
      expect(await details('POST /', { age: 1, qty: 0 }, 'de')).toEqual(['Nur für Erwachsene', 'As written']);
      expect(await details('POST /', { age: 1 }, 'fr')).toEqual(['Adults only']);
    });
  },
);

describe.each(PLATFORMS)('language set-ups on %s', (platform) => {
  const answer = (i18n, headers?) =>
    withApp(platform, { controllers, options: { i18n } }, async (app) => {
      const reply = await app.send('POST /', { firstName: 1 }, headers);
      return [reply.json.errors[0].detail, reply.headers['content-language']];
    });
  const german = (files) => ({ locales: ['de'], path: folder(files) });

  test('without locales there is English alone, which files may still reword', async () => {
    expect(await answer(undefined, speak('de'))).toEqual(['First name must be a string', undefined]);
    expect(await answer({ path: folder({ 'en.yml': 'errors:\n  messages:\n    not_a_string: is no text' }) })).toEqual([
      'First name is no text',
      undefined,
    ]);
  });

  test('a missing key falls back to the default locale', async () => {
    expect(await answer({ locales: ['cs', 'fr'], defaultLocale: 'fr', path }, speak('cs'))).toEqual([
      'First name doit être une chaîne de caractères',
      'cs',
    ]);
  });

  test('a failing resolve is passed over', async () => {
    expect((await answer({ locales: ['en', 'de'], resolve: (request) => request.user.locale }, speak('de')))[1]).toBe(
      'de',
    );
  });

  test('files as Windows saves them', async () => {
    const text = `\uFEFF${GERMAN.replace('Rufname', 'Größe').replaceAll('\n', '\r\n')}`;
    for (const content of [text, Buffer.from(text, 'utf16le')])
      expect(await answer(german({ 'de.yml': content }))).toEqual(['Größe muss eine Zeichenkette sein', 'de']);
  });

  test.each([
    [Buffer.from(GERMAN, 'latin1'), 'de.yml: line 6 is not UTF-8'],
    ['errors:\n\tformat: a', 'de.yml: line 2 is indented with a tab'],
    ['errors: {}\nerrors: {}', 'de.yml: line 2 has a duplicate key, errors.'],
    ['fr:\n  errors: {}', 'de.yml: its root key is "fr", but its name says "de".'],
    ['errors:\n  messages:\n    blank: [a]', 'de.yml: "errors.messages.blank" must be text.'],
  ])('bad file %# stops the boot', async (content, message) => {
    expect(await bootError(platform, { options: { i18n: german({ 'de.yml': content }) } })).toContain(message);
  });
});

test.each(Object.entries({ de, fr, es }))(
  '%s has every English key, in its own words and with the same placeholders',
  (_locale, tree) => {
    const [english, translated] = [toTranslations(en), toTranslations(tree)];
    const placeholders = (texts) =>
      Object.fromEntries(
        [...texts].map(([key, text]) => [
          key,
          JSON.stringify(text)
            .match(/%\{\w+\}/g)
            ?.sort(),
        ]),
      );
    expect(placeholders(translated)).toStrictEqual(placeholders(english));
    expect(
      [...english].filter(([key, text]) => translated.get(key) === text && !/format$|redirection/.test(key)),
    ).toEqual([]);
  },
);
