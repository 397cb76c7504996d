import { describe, expect, jest, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import { IsOptional, MinLength } from 'class-validator';
import { bootError, PLATFORMS, withApp } from '../support/app.js';
import { nested, tree } from './support.js';

class NameDto {
  @MinLength(2) firstName: string;
  @IsOptional() lastName?: string;
}
@Controller()
class Names {
  @Post() create(@Body() _name: NameDto) {}
}

describe.each(PLATFORMS)('language tags on %s', (platform) => {
  const chosen = (locales, headers: string[]) =>
    withApp(platform, { options: { i18n: { locales: ['fr', ...locales] } } }, async (app) => {
      const choices = {};
      for (const header of headers)
        choices[header] = (await app.get('/', { 'accept-language': header })).headers['content-language'];
      return choices;
    });

  test.each([
    [
      ['zh-CN', 'zh-YUE', 'zh-HK', 'zh-TW'],
      {
        'zh-Hant': 'zh-TW',
        'zh-Hant-HK': 'zh-HK',
        'zh-MO': 'zh-HK',
        'zh-Hans-TW': 'zh-CN',
        'zh-yue-HK': 'zh-YUE',
        yue: 'zh-YUE',
      },
    ],
    [['zh-TW', 'zh-CN'], { zh: 'zh-CN', 'zh-SG': 'zh-CN', 'zh-HK': 'zh-TW', 'zh-!': 'zh-TW' }],
    [['zh', 'zh-Hant'], { 'zh-TW': 'zh-Hant', 'zh-CN': 'zh' }],
    [['zh-CN'], { 'zh-Hant': 'zh-CN', und: 'fr' }],
    [['sr', 'sr-Latn'], { 'sr-ME': 'sr-Latn', 'sr-RS': 'sr' }],
    [['en-GB', 'en-US'], { en: 'en-GB', 'en-AU': 'en-GB', 'en-Latn-US': 'en-US' }],
    [['de-CH', 'de'], { 'de-AT': 'de', 'de-CH-1996': 'de-CH' }],
  ])('among %j', async (locales, expected) => {
    expect(await chosen(locales, Object.keys(expected))).toEqual(expected);
  });

  test('a header of many tags costs no more than one', async () => {
    await chosen(['zh-CN', 'zh-TW'], ['zh-Hant']);
    const maximize = jest.spyOn(Intl.Locale.prototype, 'maximize');
    const many = Array.from({ length: 500 }, (_, i) => `zh-Hant-x-${platform}${i}`).join();
    const choices = await chosen(['zh-CN', 'zh-TW'], [many, `zh-${'a'.repeat(5000)}`]);
    expect([Object.values(choices), maximize.mock.calls.length]).toEqual([['zh-TW', 'zh-CN'], 1]);
    maximize.mockRestore();
  });

  test('zh-YUE, which Intl refuses, has plurals and lists', async () => {
    const texts = nested({ 'zh-YUE.errors.messages.too_short': { one: '一', other: '最少 %{count}' } });
    const i18n = { locales: ['zh-YUE'], path: tree({ 'zh-YUE.yml': texts }) };
    const { json } = await withApp(platform, { controllers: [Names], options: { i18n } }, (app) =>
      app.send('POST /', { firstName: 'A', name: 1 }),
    );
    expect([json.errors[0].detail, json.meta.hints]).toEqual([
      'First name 最少 2',
      ['name is not a valid parameter. Did you mean lastName?'],
    ]);
  });

  test('a malformed tag still stops the boot', async () => {
    expect(await bootError(platform, { options: { i18n: { locales: ['de-CHE'] } } })).toContain('a language tag');
  });
});
