import { expect, test } from '@jest/globals';
import * as nest from '@nestjs/common';
import { describeApp } from './support/app.js';
import { throwing } from './support/throwing.js';

const description = 'The plan has expired';

const DESCRIBED = {
  option: () => new nest.ForbiddenException('No access', { description }),
  text: () => new nest.ForbiddenException('No access', description),
  base: () => new nest.HttpException('No access', 403, { description }),
  body: () => new nest.ForbiddenException({ message: 'No access' }, { description }),
};

const PLAIN = {
  ...Object.fromEntries(
    Object.entries<never>(nest as never)
      .filter(([, type]) => Object(type).prototype instanceof nest.HttpException)
      .map(([name, type]) => [name, () => Reflect.construct(type, ['No access'])]),
  ),
  server: () => new nest.BadGatewayException('No access', { description }),
};

describeApp("an HttpException's description", { controllers: [throwing({ ...DESCRIBED, ...PLAIN })] }, (app) => {
  test.each(Object.keys(DESCRIBED))('is in meta: %s', async (name) => {
    expect((await app.get(`/throw/${name}`)).json.errors).toEqual([
      { status: 403, pointer: 'base', code: 'forbidden', detail: 'No access', meta: { description } },
    ]);
  });

  test("is left out where it is Nest's default, or that of a 5xx", async () => {
    expect(Object.keys(PLAIN).length).toBeGreaterThan(20);
    for (const name of Object.keys(PLAIN)) {
      expect([name, (await app.get(`/throw/${name}`)).json.errors[0].meta]).toEqual([name, undefined]);
    }
  });
});
