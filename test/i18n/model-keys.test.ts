import { describe, expect, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import { plainToInstance, Type } from 'class-transformer';
import * as v from 'class-validator';
import { ErrorsMapper, ValidationFailedError } from 'nestjs-rescue';
import { ModelKeys } from '../../src/i18n/model-keys.js';
import { toTranslations } from '../../src/i18n/translations.js';
import { PLATFORMS, withApp } from '../support/app.js';
import { nested, tree } from './support.js';

@v.ValidatorConstraint({ name: 'unused' })
class Unused {
  validate = async () => false;
  defaultMessage = () => 'In use';
}
class PostalAddressDTO {
  @v.IsDefined() firstName: string;
}
class UserDto {
  @v.IsDefined() firstName: string;
  @v.IsOptional() @v.IsEmail() email?: string;
  @v.IsOptional() @v.ArrayMinSize(2) tags?: string[];
  @v.IsOptional() @v.Validate(Unused) login?: string;
  @v.IsOptional() @v.Min(1, { message: 'As written' }) age?: number;
  @v.IsOptional() @v.ValidateNested() @Type(() => PostalAddressDTO) address?: PostalAddressDTO;
}

@Controller()
class Users {
  @Post() create(@Body() _user: UserDto) {}
  @Post('mapped') mapped(@Body() body: object) {
    throw new ValidationFailedError(ErrorsMapper.call(v.validateSync(plainToInstance(UserDto, body))));
  }
}

describe.each(PLATFORMS)("Rails' keys for one model on %s", (platform) => {
  const details = (de, body = {}, { en = {}, line = 'POST /' } = {}) => {
    const i18n = { locales: ['de'], path: tree({ 'de.yml': nested(de), 'en.yml': nested(en) }) };
    return withApp(platform, { controllers: [Users], options: { i18n, validation: { audit: false } } }, async (app) => {
      expect(app.bootWarnings).toEqual([]);
      return (await app.send(line, body)).json.errors.map(({ detail }) => detail);
    });
  };
  const expectOrder = async (keys: string[], detailOf) => {
    for (const [i, key] of keys.entries())
      expect(await details(Object.fromEntries(keys.slice(i).map((name) => [name, name])))).toEqual([detailOf(key)]);
  };

  test('the order of messages', () =>
    expectOrder(
      [
        'activerecord.errors.models.user.attributes.first_name.blank',
        'activemodel.errors.models.user.attributes.first_name.blank',
        'activerecord.errors.models.user.blank',
        'activemodel.errors.models.user.blank',
        'activerecord.errors.messages.blank',
        'activemodel.errors.messages.blank',
        'errors.attributes.firstName.blank',
        'errors.attributes.first_name.blank',
        'errors.messages.blank',
      ],
      (key) => `First name ${key}`,
    ));

  test('the order of labels', () =>
    expectOrder(
      [
        'activerecord.attributes.user.firstName',
        'activerecord.attributes.user.first_name.one',
        'activemodel.attributes.user.first_name',
        'attributes.first_name.one',
      ],
      (key) => `${key} darf nicht leer sein`,
    ));

  test('the order of formats', () =>
    expectOrder(
      [
        'activerecord.errors.models.user.attributes.first_name.format',
        'activerecord.errors.models.user.format',
        'errors.format',
      ],
      (key) => key,
    ));

  test.each(['POST /', 'POST /mapped'])('a nested DTO is its own model in %s', async (line) => {
    const texts = {
      'activerecord.attributes.user.first_name': 'Rufname',
      'activerecord.models.postal_address': { one: 'Anschrift', other: 'Anschriften' },
      'activerecord.errors.models.postal_address.blank': 'fehlt in der %{model}',
    };
    expect(await details(texts, { address: {} }, { line })).toEqual([
      'Rufname darf nicht leer sein',
      'First name fehlt in der Anschrift',
    ]);
  });

  test("formats, arrays, custom constraints and a rule's own message", async () => {
    const texts = {
      'errors.messages.invalid_email': 'allgemein',
      'errors.attributes.email.invalid': 'taugt nicht als %{attribute}',
      'activerecord.errors.models.user.too_short': 'zählt Zeichen',
      'errors.attributes.tags.too_short': { one: 'braucht eins', other: 'braucht %{count}' },
      'activemodel.errors.models.user.attributes.login.unused': 'hat schon ein %{model}',
      'errors.attributes.age.greater_than_or_equal_to': 'ungenutzt',
    };
    expect(await details(texts, { firstName: 'A', email: 'x', tags: ['a'], login: 'a', age: 0 })).toEqual([
      'Email taugt nicht als Email',
      'Tags braucht 2',
      'Login hat schon ein User',
      'As written',
    ]);
  });

  test("the client's language comes before a more exact key in another", async () => {
    const en = {
      'activerecord.attributes.user.first_name': 'Given name',
      'activerecord.errors.models.user.blank': 'is missing',
      'activerecord.errors.models.user.format': '%{message}',
    };
    expect([await details({ 'attributes.first_name': 'Vorname' }, {}, { en }), await details({}, {}, { en })]).toEqual([
      ['Vorname darf nicht leer sein'],
      ['Given name darf nicht leer sein'],
    ]);
  });
});

test("files like rails-i18n's add no lookup to an entry", () => {
  const keysFor = (key) => ModelKeys.in([toTranslations(nested({ 'errors.messages.blank': 'a', [key]: 'b' }))]);
  expect(keysFor('activerecord.errors.messages.record_invalid')).toBeUndefined();
  expect(keysFor('activerecord.errors.messages.taken')).toBeInstanceOf(ModelKeys);
});
