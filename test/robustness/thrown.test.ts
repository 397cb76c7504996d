import { expect, test } from '@jest/globals';
import { Catch, Controller, Get, Query, UseFilters, UseGuards, UseInterceptors } from '@nestjs/common';
import fc from 'fast-check';
import { Rescue } from 'nestjs-rescue';
import { NEST_MAJOR, describeApp, folder } from '../support/app.js';
import { summary } from '../support/http.js';
import { forAll, PROPERTY_TIMEOUT } from '../support/property.js';
import { make, MappedError, PLAIN_RECIPES, recipes, RescuedError, SECRET } from '../support/thrown-values.js';
import { ACCEPTED_TYPES, expectWellFormed, typeOf } from '../support/well-formed.js';

let recipe;
const raise = () => {
  throw make(recipe);
};

@Catch(class Unused {})
class UnusedFilter {
  catch() {}
}

@Controller()
@Rescue(RescuedError, { status: 423, expose: true })
class Thrower {
  @Get('handler') handler() {
    raise();
  }
  @Get('async') async later() {
    await Promise.resolve();
    raise();
  }
  // Nest itself looks at the value for a typed filter.
  @Get('filtered') @UseFilters(UnusedFilter) filtered() {
    raise();
  }
  @Get('guard') @UseGuards({ canActivate: raise }) guard() {}
  @Get('interceptor') @UseInterceptors({ intercept: raise }) interceptor() {}
  @Get('pipe') pipe(@Query('a', { transform: raise }) _a) {}
}

// Where a value throws at that look, Express 4 leaves Nest's rejection unhandled, with or without this module.
const PLACES = ['handler', 'async', ...(NEST_MAJOR > 10 ? ['filtered'] : []), 'guard', 'interceptor', 'pipe'];

const reports = [];
const options = {
  publicPath: folder({ '500.html': '<!doctype html><html>Sorry</html>' }),
  mappers: [(error) => (error instanceof MappedError ? { status: 402, ...error } : undefined)],
  reporters: [(_error, { status }) => reports.push(status)],
  debug: (request) => 'debug' in request.query,
};

describeApp('any thrown value', { controllers: [Thrower], options }, (app) => {
  function ask(thrown, path, accept = 'application/json') {
    recipe = { members: [], finish: 'none', ...thrown };
    reports.length = app.logs.length = 0;
    return app.get(path, { accept });
  }

  async function check([thrown, place, accepted]) {
    const statuses = new Set();
    for (const accept of accepted) {
      const reply = await ask(thrown, `/${place}`, accept);
      const { status, headers } = reply;
      statuses.add(status);
      expectWellFormed(reply);
      expect(typeOf(reply)).toBe(accept === 'text/html' && status !== 500 ? 'application/json' : accept);
      expect(headers['set-cookie']).toBeUndefined();
      expect(reports).toEqual(status >= 500 ? [status] : []);
      if (status === 500) {
        expect(reply.text).not.toContain(SECRET);
        expect(app.logged('error').filter((line) => / 500 \(request [\w-]+\): /.test(line))).toHaveLength(1);
      }
    }
    const debugged = await ask(thrown, `/${place}?debug`, accepted.at(-1));
    expectWellFormed(debugged);
    expect([...statuses]).toEqual([debugged.status]);
  }

  test(
    'gets one well-formed response in each format, and a 500 keeps its secret',
    () =>
      forAll(
        fc.tuple(recipes, fc.constantFrom(...PLACES), fc.shuffledSubarray(ACCEPTED_TYPES, { minLength: 6 })),
        check,
        PLAIN_RECIPES.map((thrown, i) => [thrown, 'handler', [ACCEPTED_TYPES[i % 6]]] as never),
      ),
    PROPERTY_TIMEOUT,
  );

  test.each([
    ['zero', [500, 'base internal_server_error: Internal Server Error']],
    ['nan', [500, 'base internal_server_error: Internal Server Error']],
    ['ok', [200, `base success: ${SECRET}`]],
  ])('an HttpException whose status is %s', async (value, expected) => {
    expect(summary(await ask({ base: 'asStatus', value }, '/handler'))).toEqual(expected);
  });

  test.each([
    ['buffer', [500, 'base internal_server_error: Internal Server Error']],
    ['holes', [500, 'base internal_server_error: Internal Server Error']],
    ['emptyList', [422, 'base unprocessable_entity: Unprocessable Entity']],
  ])('an ApplicationError whose errors have been replaced by %s', async (errors, expected) => {
    const thrown = { base: 'validation', value: 'undefined', members: [['errors', errors]] };
    expect(summary(await ask(thrown, '/handler'))).toEqual(expected);
  });

  test.each([
    ['circularBuffer', '<ref *1> Buffer(1) [Uint8Array] [ 97, left: [Circular *1], right: [Circular *1] ]'],
    ['redacted', 'Redacted'],
    ['holder', '{ id: 1, file: [Buffer [Uint8Array]], key: [Object] }'],
  ])('a thrown %s is outlined in the log and for debugging', async (value, expected) => {
    const { json } = await ask({ base: 'value', value }, '/handler?debug');
    expect(json.meta.debug.message).toBe(expected);
    expect(app.logged('error')).toEqual([expect.stringContaining(`): ${expected}`)]);
  });

  test('a meta that is no JSON is left out and logged, and the status stands', async () => {
    expect((await ask({ base: 'asMember', value: 'circular' }, '/handler')).json).toEqual({
      errors: [{ status: 400, pointer: 'base', code: 'bad_request', detail: 'No' }],
    });
    expect(app.logged('error')).toEqual([expect.stringContaining("Writing an error's meta failed: TypeError")]);
  });

  test('a header that cannot be sent is left out and logged, and the status stands', async () => {
    const { status, headers } = await ask({ base: 'client', value: 'oddHeaders' }, '/handler');
    expect([status, headers.vary, app.logged('error').length]).toEqual([400, 'Accept', 4]);
  });

  test('a line break in a header stays text', async () => {
    const { headers } = await ask({ base: 'client', value: 'newlineHeader' }, '/handler');
    expect([headers['x-note'], headers['x-list']]).toEqual([
      'a%0D%0ASet-Cookie: injected=1%0D%0A%0D%0A',
      '%C3%BC%0A, 5',
    ]);
  });
});
