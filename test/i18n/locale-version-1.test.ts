import { expect, test } from '@jest/globals';
import { Body, Controller, GoneException, Post } from '@nestjs/common';
import * as v from 'class-validator';
import { defineErrors } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { throwing } from '../support/throwing.js';

class PersonDto {
  @v.MinLength(1) firstName: string;
  @v.MinLength(5) zipCode: string;
  @v.IsEmail() email: string;
  @v.Min(18, { context: { code: 'minor' } }) age: number;
  @v.ArrayMaxSize(0) tags: string[];
  @v.ArrayMaxSize(2) songs: string[];
  @v.IsDefined() city: string;
  @v.IsString() note: string;
}

@Controller()
class People {
  @Post() create(@Body() _person: PersonDto) {}
}

const { SoldOut } = defineErrors({ SoldOut: { status: 409, message: 'Sold out in %{city}' } });
const thrower = throwing({ sold: () => new SoldOut({ params: { city: 'Bonn' } }), gone: () => new GoneException() });
const options = { i18n: { locales: ['de'], path: 'test/i18n/fixtures/version-1' } };

describeApp('a locale file of format version 1', { controllers: [People, thrower], options }, (app) => {
  test('gives each of its texts, and no warning', async () => {
    const person = { firstName: '', zipCode: '1', email: 'x', age: 1, tags: ['a'], songs: ['a', 'b', 'c'], note: 1 };
    expect([
      app.bootWarnings,
      await app.errors('POST /', person),
      await app.errors('POST /', []),
      await app.errors('GET /nope'),
      await app.errors('GET /throw/sold'),
      await app.errors('GET /throw/gone'),
    ]).toEqual([
      [],
      [
        422,
        'firstName too_short: Rufname: braucht ein Zeichen',
        'zipCode too_short: Postleitzahl: braucht 5 Zeichen',
        'email invalid: Email: passt nicht als Email',
        'age minor: Age: erst ab 18',
        'tags too_long: Stichwörter: bleibt leer',
        'songs too_long: Songs: fasst 2 Einträge',
        'city blank: City: fehlt',
        'note not_a_string: Note: muss eine Zeichenkette sein',
      ],
      [422, 'base not_an_object: Der Inhalt: ist kein Objekt'],
      [404, 'base not_found: fehlt'],
      [409, 'base sold_out: In Bonn ist alles ausverkauft'],
      [410, 'base gone: 410'],
    ]);
  });
});
