import { describe, expect, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import { IsDefined } from 'class-validator';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bootError, PLATFORMS, withApp } from '../support/app.js';
import { nested, tree } from './support.js';

class UserDto {
  @IsDefined() name: string;
}
@Controller()
class Users {
  @Post() create(@Body() _user: UserDto) {}
}

const BUILT_IN = 'Name darf nicht leer sein';
const LABELLED = 'Rufname darf nicht leer sein';
const label = (text = 'Rufname') => nested({ 'de.attributes.name': text });

describe.each(PLATFORMS)('a folder of locale files on %s', (platform) => {
  const spec = (path) => ({ controllers: [Users], options: { i18n: { locales: ['de'], path } } });
  /** The detail, and then each warning. */
  const outcomeIn = (path) =>
    withApp(platform, spec(path), async (app) => [
      (await app.send('POST /', {})).json.errors[0].detail,
      ...app.bootWarnings.map((line) => line.replace(`warn i18n: ${path}/`, '')),
    ]);
  const outcome = (files) => outcomeIn(tree(files));

  test.each(['users.de.yml', 'a.b.DE.json', 'models/user/de.yaml', 'models/users.de.yml', 'de/users.yml', 'en/de.yml'])(
    '%s is read',
    async (name) => expect(await outcome({ [name]: label() })).toEqual([LABELLED]),
  );

  test.each(['.old/de.yml', '._users.de.yml', 'node_modules/a/de.yml', 'de.yml.bak', 'de-AT.yml'])(
    '%s is not',
    async (name) => expect(await outcome({ [name]: label() })).toEqual([BUILT_IN]),
  );

  test('files add up in name order, and the main file wins', async () => {
    const others = {
      'a.de.yml': label('A'),
      'z/de.yml': label('Z'),
      'b.de.yml': nested({ 'errors.messages.blank': 'fehlt' }),
    };
    expect([await outcome(others), await outcome({ ...others, 'de.yml': label() })]).toEqual([
      ['Z fehlt'],
      ['Rufname fehlt'],
    ]);
  });

  test('symbolic links are followed, but not in circles', async () => {
    const path = tree({});
    symlinkSync(tree({ 'de.yml': label() }), join(path, 'shared'));
    symlinkSync(path, join(path, 'loop'));
    symlinkSync(join(path, 'nowhere'), join(path, 'broken'));
    expect(await outcomeIn(path)).toEqual([LABELLED]);
  });

  test.each([
    ['errors:\n\tformat: a', 'line 2 is indented with a tab. YAML needs spaces. The file is left out.'],
    ['errors: {}\nerrors: {}', 'line 2 has a duplicate key, errors. The file is left out.'],
    ['fr:\n  errors: {}', 'its root key is "fr", but its name says "de". The file is left out.'],
    ['- a', 'it must hold a mapping of names. The file is left out.'],
    ['errors:\n  messages:\n    blank: [a]', '"errors.messages.blank" is left out, because it is not text.'],
  ])('fault %# outside the main file is a warning', async (content, warning) => {
    expect(await outcome({ 'de.yml': label(), 'users.de.yml': content })).toEqual([
      LABELLED,
      `users.de.yml: ${warning}`,
    ]);
  });

  test('a file that only its root key gives to a locale is a warning', async () => {
    expect(await outcome({ 'models.yml': label(), 'views.yml': 'de:\n  title: Hallo', 'other.json': '{' })).toEqual([
      BUILT_IN,
      'models.yml: its texts for "de" are left out. Put them in a file whose name ends in ".de.yml".',
    ]);
  });

  test("odd values in Rails' sections do not stop the boot", async () => {
    const content =
      'activemodel: text\ncustom_exception: [a]\nactiverecord: &loop\n  loop: *loop\n  attributes:\n    user:\n      roles: [a]';
    expect(await outcome({ 'de.yml': content })).toEqual([BUILT_IN]);
  });

  test('a duplicate key is a fault only in a section that is read', async () => {
    const twice = (section) =>
      `de:\n  attributes:\n    name: Rufname\n  ${section}:\n    a:\n      one: b\n      one: c\n`;
    expect(await outcome({ 'de.yml': twice('datetime'), 'de.json': '{"date":{"a":1,"a":2}}' })).toEqual([LABELLED]);
    expect(await bootError(platform, spec(tree({ 'de.yml': twice('errors') })))).toContain(
      'line 7 has a duplicate key, one.',
    );
  });

  test.each([
    ['atributes.name', 'atributes', 'attributes'],
    ['Errors.messages.blank', 'Errors', 'errors'],
    ['errors.message.blank', 'errors.message', 'errors.messages'],
    ['errors.fromat', 'errors.fromat', 'errors.format'],
    ['errors.messages.blnak', 'errors.messages.blnak', 'errors.messages.blank'],
    ['errors.messages.too_long.ohter', 'errors.messages.too_long.ohter', 'errors.messages.too_long.other'],
    ['errors.codes.notFound', 'errors.codes.notFound', 'errors.codes.not_found'],
    ['active_record.attributes.user.name', 'active_record', 'activerecord'],
    [
      'activemodel.errors.models.user.attribute.name.blank',
      'activemodel.errors.models.user.attribute',
      'activemodel.errors.models.user.attributes',
    ],
    ['custom_exception.sold_out.mesage', 'custom_exception.sold_out.mesage', 'custom_exception.sold_out.message'],
  ])('the near miss in %s is a warning', async (key, typed, meant) => {
    expect(await outcome({ 'de.yml': nested({ [`de.${key}`]: 'Text' }) })).toEqual([
      BUILT_IN,
      `de.yml: "${typed}" is not a known key. Did you mean "${meant}"?`,
    ]);
  });

  test.each([
    ['errors.codes.sold_out', 'In {{ city }}', 'has {{ city }}, which is not filled in. Write %{city}.'],
    ['errors.messages.too_long.other', '{{count}}', 'has {{count}}, which is not filled in. Write %{count}.'],
    [
      'errors.attributes.name.blank',
      '%{value} fehlt',
      'is left out, because it has %{value}, and a detail never repeats a submitted value.',
    ],
    [
      'errors.attributes.name.blank',
      ':errors.messages.empty',
      'is left out, because it refers to another key. Write the text itself.',
    ],
  ])('%s with the text %s is a warning', async (key, text, warning) => {
    expect(await outcome({ 'de.yml': nested({ [key]: text }) })).toEqual([BUILT_IN, `de.yml: "${key}" ${warning}`]);
  });

  test.each(['name:\u00a0Rufname', 'name:Rufname'])('%j, which YAML reads as a text, is a warning', async (line) => {
    expect(await outcome({ 'de.yml': `activerecord:\n  attributes:\n    user:\n      ${line}` })).toEqual([
      BUILT_IN,
      'de.yml: "activerecord.attributes.user" is read as one text, because no plain space follows the colon in it.',
    ]);
  });

  test("an app's unrelated keys earn no warning", async () => {
    const keys = [
      ...[
        'error.title',
        'attribute',
        'active_admin.title',
        'errors.message',
        'errors.template.body',
        'errors.not_found.title',
      ],
      ...['token', 'expired', 'empty', 'even', 'in', 'invalid_id', 'not_an_image'].map(
        (code) => `errors.messages.${code}`,
      ),
      ...['blocked', 'state', 'done', 'invalid_user'].map((code) => `errors.codes.${code}`),
    ];
    const texts = nested(Object.fromEntries(keys.map((key) => [key, 'Text'])));
    const views = nested({ greeting: 'Hallo {{name}}', 'errors.tips': ['a'], 'errors.page': '{{status}}' });
    expect(await outcome({ 'de.yml': texts, 'views.de.yml': views })).toEqual([BUILT_IN]);
  });
});
