import { expect, test } from '@jest/globals';
import { Controller, Get, Req } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { bootError, NEST_VERSION, PLATFORMS, withApp } from '../support/app.js';

// Nest 12.0.1 does not export its package.json.
const OF_NEST = NEST_VERSION === '12.0.1' ? '' : ` of Nest ${NEST_VERSION}`;

const refusal = (type) =>
  `nestjs-rescue does not run on the "${type}" adapter${OF_NEST}. It supports Nest 12 on Express, Fastify and @nestjs/platform-node, Nest 11 on Express and Fastify, and Nest 10.4 on Express.`;

const UNSUPPORTED = ['fastify', 'node', 'koa'].filter((type) => !PLATFORMS.includes(type));

test('an adapter that is not supported on this Nest stops the boot', async () => {
  for (const type of UNSUPPORTED) {
    const adapter = Object.assign(new ExpressAdapter(), { getType: () => type });
    expect(await bootError('express', { adapter })).toBe(refusal(type));
  }
});

@Controller()
class Echo {
  @Get() query(@Req() request) {
    return request.query;
  }
}

test('Express takes the query parser that main.ts sets', () => {
  const setup = (app) => app.set('query parser', (text) => ({ text }));
  return withApp('express', { controllers: [Echo], setup }, async (app) => {
    expect((await app.get('/?a=1')).json).toEqual({ text: 'a=1' });
  });
});
