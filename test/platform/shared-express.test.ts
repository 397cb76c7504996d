import { expect, test as always } from '@jest/globals';
import { Controller, Get, Post } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { NEST_MAJOR, withApp } from '../support/app.js';

// Nest 10 and 11 answer every unknown path, so nothing that is added to their Express instance is reached.
const test = NEST_MAJOR < 12 ? always.skip : always;

@Controller()
class Pings {
  @Get('ping') ping() {
    return 'pong';
  }
  @Post('ping') post() {}
}

const prefixed = (prefix, options = {}) => ({
  options,
  controllers: [Pings],
  setup: (app) => app.setGlobalPrefix(prefix),
});

function withTwoApps(first, second, use) {
  return withApp('express', first, (one) => {
    const adapter = new ExpressAdapter(one.nest.getHttpAdapter().getInstance());
    return withApp('express', { ...second, adapter }, use);
  });
}

test('routes that are added after init() answer every time, and the stack stops growing', () =>
  withApp('express', prefixed('api'), async (app) => {
    const express = app.nest.getHttpAdapter().getInstance();
    for (const path of ['/late', '/later']) {
      express.get(path, (_request, response) => response.send(path));
      const layers = express.router.stack.length;
      for (let i = 0; i < 3; i++) {
        expect(await app.get(path)).toMatchObject({ status: 200, text: path });
        expect(await app.errors('GET /nope')).toEqual([404, 'base not_found: No route matches GET /nope']);
      }
      expect(express.router.stack).toHaveLength(layers + 1);
    }
  }));

test('two apps on one instance each serve their routes, with their own request id and errors', () =>
  withTwoApps(
    prefixed('a'),
    prefixed('b', { defaultFormat: 'problem', requestId: { header: 'X-Trace' } }),
    async (app) => {
      const seen = async (line, body?) => {
        const { status, headers } = await app.send(line, body);
        return [
          status,
          headers['content-type'].split(';')[0],
          ...['x-request-id', 'x-trace'].filter((name) => headers[name]),
        ];
      };
      for (let i = 0; i < 3; i++) {
        expect(await seen('GET /a/ping')).toEqual([200, 'text/html', 'x-request-id']);
        expect(await seen('GET /b/ping')).toEqual([200, 'text/html', 'x-trace']);
      }
      expect(await seen('GET /a/nope')).toEqual([404, 'application/json', 'x-request-id']);
      expect(await seen('GET /b/nope')).toEqual([404, 'application/problem+json', 'x-trace']);
      expect(await seen('POST /a/ping', '{')).toEqual([400, 'application/json', 'x-request-id']);
      expect(await seen('POST /b/ping', '{')).toEqual([400, 'application/problem+json', 'x-trace']);
      expect(await seen('GET /nope')).toEqual([404, 'application/problem+json', 'x-request-id', 'x-trace']);
    },
  ));

test.each([
  ['has no prefix', { controllers: [Pings] }, '/ping'],
  ['lacks the module', prefixed('b', null), '/b/ping'],
])('a second app that %s is served', (_title, second, path) =>
  withTwoApps(prefixed('a'), second, async (app) => {
    for (const asked of [path, path, path, '/a/ping']) expect((await app.get(asked)).text).toBe('pong');
  }),
);
