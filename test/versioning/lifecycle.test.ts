import { expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { ApiVersion } from 'nestjs-rescue';
import { bootError, describeApp, PLATFORMS } from '../support/app.js';

@Controller()
class Lives {
  @Get('gap') @ApiVersion(4) gapLate() {
    return 'late';
  }
  @Get('gap') @ApiVersion(1, { until: 2 }) gapEarly() {
    return 'early';
  }
  @Get('removed') @ApiVersion(1) removedFirst() {
    return 'first';
  }
  @Get('removed') @ApiVersion(2, { until: 2 }) removedSecond() {
    return 'second';
  }
  @Get('handed/new') @ApiVersion(1) draft() {
    return 'draft';
  }
  @Get('handed/new') plainDraft() {
    return 'plain draft';
  }
  @Get('handed/:id') @ApiVersion(2, { until: 2 }) special() {
    return 'special';
  }
  @Get('handed/:id') usual() {
    return 'usual';
  }
  @Get('version') version(@ApiVersion() version: number) {
    return `${version}`;
  }
  @Get('unaware') unaware() {
    return 'unaware';
  }
}

@Controller('old')
@ApiVersion(1, { until: 1 })
class Old {
  @Get() ended() {
    return 'ended';
  }
  @Get('own') @ApiVersion(2) own() {
    return 'own';
  }
}

const controllers = [Lives, Old];
const at = (version) => ({ 'api-version': `${version}` });

describeApp('until', { controllers }, (app) => {
  test.each([
    ['/gap', ['early', 'early', 410, 'late']],
    ['/removed', ['first', 'second', 410, 410]],
    ['/handed/1', ['usual', 'special', 'usual', 'usual']],
    ['/handed/new', ['draft', 'draft', 'draft', 'draft']],
    ['/old', ['ended', 410, 410, 410]],
    ['/old/own', [404, 'own', 'own', 'own']],
  ])('%s in versions 1 to 4', async (path, expected) => {
    const replies = await Promise.all([1, 2, 3, 4].map((version) => app.get(path, at(version))));
    expect(replies.map(({ status, text }) => (status === 200 ? text : status))).toEqual(expected);
  });

  test('the 410 names the last version', async () => {
    expect(await app.errors('GET /gap', undefined, at(3))).toEqual([
      410,
      'base gone: GET /gap is available up to version 2',
    ]);
  });
});

let asked = 0;
function resolve({ headers }) {
  asked++;
  if (headers.pinned === 'throw') throw new Error('no account');
  return headers.pinned === 'four' ? 4 : headers.pinned;
}
const names = { '2026-06-20': 4, '2026-01-10': 2, acacia: 2 };

describeApp('names and resolve', { controllers, options: { versioning: { names, resolve } } }, (app) => {
  test.each([
    ['2026-01-10', '2', '2026-01-10'],
    ['2026-06-19', '2', '2026-06-19'],
    ['2026-06-20', '4', '2026-06-20'],
    ['2027-01-01', '4', '2027-01-01'],
    ['acacia', '2', 'acacia'],
    ['v3', '3', '3'],
  ])('%s is version %s', async (sent, version, echoed) => {
    for (const headers of [at(sent), { pinned: sent }])
      expect(await app.get('/version', headers)).toMatchObject({ text: version, headers: at(echoed) });
  });

  test.each(['2026-01-09', '2026-02-30', '2026-13-01', 'constructor'])('%s is no version', async (sent) => {
    for (const headers of [at(sent), { pinned: sent }])
      expect((await app.get('/version', headers)).json.errors[0].code).toBe('invalid_api_version');
  });

  test('resolve chooses the handler, is asked once, and never against the header', async () => {
    asked = 0;
    expect([(await app.get('/gap', { pinned: 'four' })).text, asked]).toEqual(['late', 1]);
    expect([(await app.get('/gap', { pinned: 'four', ...at('acacia') })).text, asked]).toEqual(['early', 1]);
  });

  test('no answer from resolve, or a throw, means the default', async () => {
    expect([(await app.get('/version')).text, (await app.get('/version', { pinned: 'throw' })).text]).toEqual([
      '1',
      '1',
    ]);
    expect(app.logged('error versioning.resolve failed')).toHaveLength(1);
  });
});

const deprecated = {
  1: { since: '2020-01-01', sunset: '2021-01-01' },
  2: { since: '2020-01-01', sunset: '2999-01-01' },
  3: { since: '2020-01-01' },
};

describeApp('enforceSunset', { controllers, options: { versioning: { deprecated, enforceSunset: true } } }, (app) => {
  test('retires a version whose sunset has passed', async () => {
    const { json, headers } = await app.get('/version');
    const detail = 'Version 1 of this API has been retired';
    expect([json.errors, headers.sunset]).toEqual([
      [{ status: 410, pointer: 'Api-Version', location: 'header', code: 'api_version_retired', detail }],
      'Fri, 01 Jan 2021 00:00:00 GMT',
    ]);
  });

  test('leaves other versions, and routes that ignore the header', async () => {
    const replies = [await app.get('/version', at(2)), await app.get('/version', at(3)), await app.get('/unaware')];
    expect(replies.map(({ text }) => text)).toEqual(['2', '3', 'unaware']);
  });
});

test.each([
  [{ names: { v2: 3 } }, '"versioning.names.v2" is a version number'],
  [{ names: { 'a b': 3 } }, '"versioning.names.a b" must be a name'],
  [{ names: { a: '3' } }, '"versioning.names.a" must be a positive integer'],
  [{ names: { a: 3 }, latest: 2 }, '"versioning.names.a" must not be above'],
  [{ resolve: async () => 1 }, '"versioning.resolve" must be a function that is not async'],
])('%j stops the boot', async (versioning, message) => {
  expect(await bootError(PLATFORMS[0], { options: { versioning } as never })).toContain(message);
});

test('a wrong until is refused', () => {
  expect(() => ApiVersion(2, { until: 1 })).toThrow('serves no version');
  expect(() => ApiVersion(2, { untill: 3 } as never)).toThrow('Did you mean "until"?');
});
