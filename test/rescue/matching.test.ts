import { expect, test } from '@jest/globals';
import { Controller, Get, Inject, Module, Param, Scope } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { Rescue } from 'nestjs-rescue';
import { NEVER, timeout } from 'rxjs';
import { describeApp } from '../support/app.js';

class SoldOut extends Error {}

@Controller()
class Tickets {
  asked = 0;
  constructor(@Inject('CITY') private readonly city: string) {}
  @Get() buy() {
    this.asked++;
    throw new SoldOut();
  }
  @Rescue(SoldOut, { status: 409 }) soldOut() {
    return [this.city, this.asked];
  }
}

const cities = Object.entries({
  bern: Scope.DEFAULT,
  graz: Scope.REQUEST,
  linz: Scope.REQUEST,
  sion: Scope.DEFAULT,
}).map(([path, scope]) => {
  @Module({ controllers: [Tickets], providers: [{ provide: 'CITY', scope, useFactory: () => path }] })
  class City {}
  return { path, module: Object.defineProperty(City, 'name', { value: path }) };
});

class Upstream extends Error {}
class Slow extends Upstream {
  name = 'TimeoutError';
}
class Busy extends Upstream {
  name = 'TimeoutError';
}
const THROWN = {
  dom: new DOMException('Too slow', 'TimeoutError'),
  named: Object.assign(new Error(), { name: 'TimeoutError' }),
  slow: new Slow(),
  busy: new Busy(),
  abort: new DOMException('Stopped', 'AbortError'),
  data: { name: 'TimeoutError' },
};

@Controller('mapped')
class Mapped {
  @Get(':kind') fail(@Param('kind') kind: string) {
    if (kind === 'rxjs') return NEVER.pipe(timeout(1));
    throw THROWN[kind];
  }
}

@Controller('rescued')
@Rescue('TimeoutError', { status: 408 })
class Rescued extends Mapped {}

describeApp(
  'finding a rescuer',
  {
    imports: [...cities.map(({ module }) => module), RouterModule.register(cities)],
    controllers: [Mapped, Rescued],
    options: { rescueResponses: { Upstream: 502, DOMException: 400, TimeoutError: 504, Busy: 503 } },
  },
  (app) => {
    test('a class in several modules is rescued on the instance that failed', async () => {
      for (const { path } of cities) expect((await app.get(`/${path}`)).json).toEqual([path, 1]);
    });

    test.each([
      ['rxjs', 504, 408],
      ['dom', 504, 408],
      ['named', 504, 408],
      ['slow', 504, 408],
      ['busy', 503, 408],
      ['abort', 400, 400],
      ['data', 500, 500],
    ])("a name matches an error's name: %s", async (kind, mapped, rescued) => {
      const replies = [await app.get(`/mapped/${kind}`), await app.get(`/rescued/${kind}`)];
      expect(replies.map(({ status }) => status)).toEqual([mapped, rescued]);
    });
  },
);
