import { describe, expect, test } from '@jest/globals';
import { Catch, ConflictException, HttpException, Inject, Scope } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ErrorsFilter } from 'nestjs-rescue';
import { IS_EARLY_NEST, PLATFORMS, withApp } from '../support/app.js';
import { throwing } from '../support/throwing.js';

const controllers = [throwing({ conflict: () => new ConflictException() })];
let seen = 0;

@Catch()
class Counting {
  readonly #errors;
  constructor(errors: ErrorsFilter) {
    this.#errors = errors;
  }
  catch(error, host) {
    seen++;
    this.#errors.catch(error, host);
  }
}

@Catch(HttpException)
class ByProperty {
  @Inject(ErrorsFilter) errors;
  catch(error, host) {
    seen++;
    this.errors.catch(error, host);
  }
}

class Undecorated {
  constructor(readonly errors) {}
  catch(error, host) {
    seen++;
    this.errors.catch(error, host);
  }
}

@Catch()
class Subclass extends ErrorsFilter {
  catch(error, host) {
    seen++;
    super.catch(error, host);
  }
}

const provided = (provider) => ({ providers: [{ provide: APP_FILTER, ...provider }] });
const inMain = (Filter) => ({ setup: (app) => app.useGlobalFilters(new Filter(app.get(ErrorsFilter))) });

const WAYS = {
  'an APP_FILTER': provided({ useClass: Counting }),
  'a request-scoped APP_FILTER': provided({ useClass: Counting, scope: Scope.REQUEST }),
  // An early Nest never calls a transient global filter.
  ...(!IS_EARLY_NEST && { 'a transient APP_FILTER': provided({ useClass: Counting, scope: Scope.TRANSIENT }) }),
  'one with an injected property': provided({ useClass: ByProperty, scope: Scope.REQUEST }),
  "a factory's": provided({
    inject: [ErrorsFilter],
    useFactory: (errors) => new Undecorated(errors),
    scope: Scope.REQUEST,
  }),
  'a subclass': provided({ useClass: Subclass }),
  'one made in main.ts': inMain(Counting),
  'one without decorators': inMain(Undecorated),
};

// Nest has a warning of its own for a scoped global filter.
const warnings = (app) => app.bootWarnings.filter((line) => !line.endsWith('RouterExceptionFilters'));

function catching(...types) {
  @Catch(...types)
  class Own {
    catch() {}
  }
  return Own;
}

describe.each(PLATFORMS)("an app's own global filter on %s", (platform) => {
  test.each(Object.keys(WAYS))('hands over to ErrorsFilter without a warning: %s', (way) =>
    withApp(platform, { controllers, ...WAYS[way] }, async (app) => {
      seen = 0;
      expect(await app.errors('GET /throw/conflict')).toEqual([409, 'base conflict: Conflict']);
      expect([seen, warnings(app)]).toEqual([1, []]);
      expect((await app.send('POST /throw/conflict', '{')).json.errors[0].code).toBe('invalid_json');
    }),
  );

  test.each([HttpException, Error])('gets a warning for @Catch(%p)', async (type) => {
    const Own = catching(RangeError, type);
    for (const way of [provided({ useClass: Own }), provided({ useClass: Own, scope: Scope.REQUEST }), inMain(Own)]) {
      expect(await withApp(platform, way, warnings)).toEqual([
        expect.stringContaining(`Own hides ErrorsModule (nestjs-rescue): with @Catch(${type.name})`),
      ]);
    }
  });

  test('gets no warning for a narrower class', async () => {
    expect(await withApp(platform, inMain(catching(ConflictException)), warnings)).toEqual([]);
  });
});
