import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { IsEmail, MinLength } from 'class-validator';
import {
  AcceptLanguageResolver,
  I18nModule,
  I18nValidationExceptionFilter,
  i18nValidationMessage,
  I18nValidationPipe,
} from 'nestjs-i18n';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { describeApp, expect, folder } from './support/kit.js';

const path = folder();
for (const [language, short] of Object.entries({
  en: '{property} needs {constraints.0}',
  de: '{property} braucht {constraints.0}',
})) {
  mkdirSync(join(path, language));
  writeFileSync(join(path, language, 'rules.json'), JSON.stringify({ short }));
}

class Signup {
  @MinLength(8, { message: i18nValidationMessage('rules.short') }) password: string;
  @IsEmail({}, { message: i18nValidationMessage('rules.untranslated') }) email: string;
}

@Controller()
class Signups {
  @Post() create(@Body() signup: Signup) {
    return signup;
  }
}

const spec =
  (setup, options = {}) =>
  () => ({
    imports: [
      I18nModule.forRoot({
        fallbackLanguage: 'en',
        loaderOptions: { path },
        resolvers: [AcceptLanguageResolver],
        logging: false,
      }),
    ],
    controllers: [Signups],
    options,
    setup,
  });
const signUp = (app) => app.send('POST /', { password: 'hunter2', email: 'ada' }, { 'accept-language': 'de' });

describeApp(
  'nestjs-i18n with its pipe and filter',
  spec((app) =>
    app
      .useGlobalPipes(new I18nValidationPipe({ whitelist: true }))
      .useGlobalFilters(new I18nValidationExceptionFilter({ detailedErrors: false })),
  ),
  (app) => {
    test('answers by itself', async () => {
      const { status, json } = await signUp(app);
      expect([status, json.message, app.bootWarnings]).toEqual([400, ['password braucht 8', 'rules.untranslated'], []]);
    });
  },
);

for (const [title, setup] of Object.entries({
  'its messages alone': undefined,
  'its pipe alone': (app) => app.useGlobalPipes(new I18nValidationPipe({ whitelist: true })),
})) {
  describeApp(`nestjs-i18n with ${title}`, spec(setup), (app) => {
    test('translates what it has a text for, and the rest gets the built-in detail', async () => {
      expect((await signUp(app)).json.errors).toEqual([
        { status: 422, pointer: 'password', code: 'too_short', detail: 'password braucht 8', meta: { count: 8 } },
        {
          status: 422,
          pointer: 'email',
          code: 'invalid',
          detail: 'Email is not a valid email address',
          meta: { format: 'email' },
        },
      ]);
    });
  });
}

describeApp(
  'nestjs-i18n under validation: false',
  spec((app) => app.useGlobalPipes(new ValidationPipe()), { validation: false }),
  (app) => {
    test('shows no raw message', async () => {
      const { status, text } = await signUp(app);
      expect([status, /hunter2|rules\./.test(text)]).toEqual([400, false]);
    });
  },
);
