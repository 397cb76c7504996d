import { expect, test } from '@jest/globals';
import { Body, Controller, Get, HttpException, Param, Post } from '@nestjs/common';
import * as classValidator from 'class-validator';
import { ApiVersion, UnpermittedParams } from 'nestjs-rescue';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { dirname, join } from 'node:path';
import { en } from '../src/i18n/locales/en.js';
import { STATUS_TITLES } from '../src/support/statuses.js';
import { OPTION_CHECKS } from '../src/ways/settings.js';
import { bootError, describeApp, PLATFORMS, withApp } from './support/app.js';
import { codeBlocks, tableBelow } from './support/markdown.js';

// The manual's tables and links. Its examples need curl and the compiler, and run in integration/.

const read = (path) => readFileSync(path, 'utf8');
const linksIn = (page) => [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
const PAGES = readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));

const REFERENCE = read('docs/reference.md');
const CODES = ['Validation', 'Uploads', 'Requests', 'Databases', 'Statuses'].map((title) =>
  tableBelow(REFERENCE, title),
);
const [VALIDATION, , REQUESTS, , STATUSES] = CODES;

test('the table of codes lacks none', () => {
  // These texts are more exact wordings of another code, or no entries at all.
  const wordings =
    /^invalid_(email|uuid|url|iso8601|two_forms|brackets)$|(short|long|length)_array$|^record_not_found|route|^json_|^did_you_mean$|^repeat_the_key$|^formats_available$|^number_too_large$|^too_many_decimals$/;
  const known = Object.keys({ ...en.errors.messages, ...en.errors.codes }).filter((key) => !wordings.test(key));
  const listed = [...CODES.flat().map(([code]) => code), ...Object.keys(STATUS_TITLES)];
  expect(new Set(listed)).toEqual(new Set(known));
});

test.each(PLATFORMS)('each rule in the table gives its code and detail on %s', (platform) => {
  const controllers = VALIDATION.map(([code, rule]) => {
    class Dto {
      @(new Function('rules', `return rules.${rule}`)(classValidator)) tag: unknown;
    }
    @Controller(code)
    class Rule {
      @Post() create(@Body() _dto: Dto) {}
    }
    return Rule;
  });
  return withApp(platform, { controllers }, async (app) => {
    for (const [code, , value, detail] of VALIDATION) {
      expect(await app.errors(`POST /${code}`, `{"tag":${value}}`)).toEqual([422, `tag ${code}: ${detail}`]);
    }
  });
});

class Tagged {
  @classValidator.Allow() tag: unknown;
}

@Controller()
class Causes {
  @Post() @UnpermittedParams('raise') create(@Body() _tagged: Tagged) {}
  @Get() @ApiVersion(1) versioned() {}
  @Get('ended') @ApiVersion(1, { until: 1 }) ended() {}
  @Get('status/:status') status(@Param('status') status: number) {
    throw new HttpException('', status);
  }
}

const CAUSES: Record<string, [line: string, body?: unknown, headers?: object]> = {
  invalid_json: ['POST /', '{'],
  invalid_encoding: ['POST /', Buffer.from('{"tag":"café"}', 'latin1')],
  too_deep: ['POST /', `{"tag":${'['.repeat(64)}${']'.repeat(64)}}`],
  unpermitted_parameter: ['POST /', { tga: 1 }],
  invalid_api_version: ['GET /', undefined, { 'api-version': 'x' }],
  unsupported_api_version: ['GET /', undefined, { 'api-version': '4' }],
  api_version_retired: ['GET /', undefined, { 'api-version': '2' }],
  gone: ['GET /ended', undefined, { 'api-version': '3' }],
};

const deprecated = { 2: { since: '2020-01-01', sunset: '2021-01-01' } };
const options = { versioning: { latest: 3, deprecated, enforceSunset: true } };

describeApp('the table of codes', { controllers: [Causes], options }, (app) => {
  test.each(REQUESTS.map((row) => row.slice(0, 2)))('is right about %s', async (code, status) => {
    const { json } = await app.send(...CAUSES[code]);
    expect(json.errors).toMatchObject([{ code, status: Number(status) }]);
  });

  test('is right about each status', async () => {
    const phrases = Object.entries(STATUS_CODES).filter(([status]) => Number(status) >= 400);
    const codes = {
      ...Object.fromEntries(phrases.map(([status, phrase]) => [status, phrase.toLowerCase().replaceAll(' ', '_')])),
      ...Object.fromEntries(STATUSES.map(([code, status]) => [status, code])),
      ...{ 200: 'success', 302: 'redirection', 499: 'client_error', 599: 'server_error' },
    };
    for (const [status, code] of Object.entries(codes)) {
      expect((await app.get(`/status/${status}`)).json.errors[0].code).toBe(code);
    }
  });
});

test('the reference has every option, and the message for a wrong one', async () => {
  const names = tableBelow(REFERENCE, 'Options').map(([cell]) => /\w+/.exec(cell)[0]);
  expect(new Set(names)).toEqual(new Set(Object.keys(OPTION_CHECKS)));
  const { code } = codeBlocks(REFERENCE).find(({ language }) => language === 'text');
  expect(await bootError('express', { options: { debugFormt: 'api' } as never })).toBe(code.trim());
});

test('the README lists every page', () => {
  expect(PAGES.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

test('the page on architecture names only files and folders that exist', () => {
  const paths = read('docs/architecture.md').match(/(?<=`)[\w.-]+\/[\w./-]*(?=`)/g);
  const exists = (path) => ['.', 'src', 'src/validation'].some((folder) => existsSync(join(folder, path)));
  expect(paths.filter((path) => !exists(path))).toEqual([]);
});

test.each(['README.md', 'sample-app/README.md', 'sample-transports/README.md', ...PAGES])(
  'every link in %s leads somewhere',
  (page) => {
    const anchorOf = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .trim()
        .replaceAll(' ', '-');
    const broken = linksIn(page).filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return (
        !existsSync(target) ||
        (anchor &&
          !read(target)
            .match(/^#+ .*/gm)
            .map(anchorOf)
            .includes(anchor))
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  },
);
