import basicAuth from '@fastify/basic-auth';
import rateLimit from '@fastify/rate-limit';
import { Controller, Get } from '@nestjs/common';
import axios from 'axios';
import { auth, requiredScopes } from 'express-oauth2-jwt-bearer';
import { createHmac } from 'node:crypto';
import { test } from 'node:test';
import { describeApp, expect, INTERNAL_ERROR, summary, withApp } from './support/kit.js';

@Controller()
class Door {
  @Get() get() {
    return 'in';
  }
}
const controllers = [Door];
const UNAUTHORIZED = [401, 'base unauthorized: Unauthorized'];

for (const [name, errorResponseBuilder] of Object.entries({
  'its own error': undefined,
  'an errorResponseBuilder': (_request, { ttl }) => ({ statusCode: 429, error: 'Slow', date: Date.now(), ttl }),
})) {
  test(`@fastify/rate-limit with ${name} is a 429 with its headers`, () => {
    const setup = (app) => app.register(rateLimit, { max: 1, timeWindow: 3_600_000, errorResponseBuilder });
    return withApp('fastify', { controllers, setup }, async (app) => {
      expect((await app.get('/')).text).toBe('in');
      const reply = await app.get('/');
      expect(summary(reply)).toEqual([429, 'base too_many_requests: Too Many Requests']);
      expect(reply.headers).toMatchObject({ 'x-ratelimit-limit': '1', 'retry-after': expect.stringMatching(/^\d+$/) });
      expect(app.logged('error')).toEqual([]);
    });
  });
}

test('@fastify/basic-auth is a 401 with its challenge', () => {
  const validate = async (_name, password) => {
    if (password !== 'open') throw new Error('secret');
  };
  const setup = async (app) => {
    const fastify = app.getHttpAdapter().getInstance();
    await fastify.register(basicAuth, { validate, authenticate: { realm: 'shop' } });
    fastify.addHook('onRequest', fastify.basicAuth);
  };
  return withApp('fastify', { controllers, setup }, async (app) => {
    const as = (password) => app.get('/', { authorization: `Basic ${btoa(`ada:${password}`)}` });
    const [wrong, missing] = [await as('shut'), await app.get('/')];
    expect([(await as('open')).text, summary(wrong), missing.status]).toEqual(['in', UNAUTHORIZED, 401]);
    for (const { headers } of [wrong, missing]) expect(headers['www-authenticate']).toMatch(/^Basic realm="shop"/);
    expect(app.logged('error')).toEqual([]);
  });
});

const JWT = { issuer: 'shop', audience: 'api', secret: 'a secret of this test, and of nothing else' };

function bearer(scope, secret = JWT.secret) {
  const claims = { iss: JWT.issuer, aud: JWT.audience, exp: Math.floor(Date.now() / 1000) + 3600, scope };
  const signed = [{ alg: 'HS256' }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'));
  const signature = createHmac('sha256', secret).update(signed.join('.')).digest('base64url');
  return { authorization: `Bearer ${[...signed, signature].join('.')}` };
}

const bearerMiddleware = () => [auth({ ...JWT, tokenSigningAlg: 'HS256' }), requiredScopes('read')];

for (const [place, spec] of Object.entries({
  'main.ts': { setup: (app) => app.use(...bearerMiddleware()) },
  'a module': { configure: (consumer) => consumer.apply(...bearerMiddleware()).forRoutes(Door) },
})) {
  test(`express-oauth2-jwt-bearer in ${place} keeps its status and challenge`, () =>
    withApp('express', { controllers, ...spec }, async (app) => {
      const answer = async (headers?) => {
        const reply = await app.get('/', headers);
        return [...summary(reply), reply.headers['www-authenticate']];
      };
      expect(await answer(bearer('read'))).toEqual([200, 'in', undefined]);
      expect(await answer()).toEqual([...UNAUTHORIZED, expect.stringContaining('Bearer realm="api"')]);
      expect(await answer(bearer('read', 'other'))).toEqual([
        ...UNAUTHORIZED,
        expect.stringContaining('invalid_token'),
      ]);
      expect(await answer(bearer('write'))).toEqual([
        403,
        'base forbidden: Forbidden',
        expect.stringContaining('insufficient_scope'),
      ]);
      expect(app.logged('error')).toEqual([]);
    }));
}

const askUpstream = (request) => axios.get(`http://127.0.0.1:${request.socket.localPort}/nope`, { proxy: false });

describeApp(
  'axios in middleware',
  { controllers, configure: (consumer) => consumer.apply(askUpstream).forRoutes(Door) },
  (app) => {
    test("its upstream's 404 is a logged 500", async () => {
      expect(await app.errors('GET /')).toEqual(INTERNAL_ERROR);
      expect(app.logged('error')).toEqual([expect.stringContaining('status code 404')]);
    });
  },
);
