import { expect, test } from '@jest/globals';
import { All, Controller, Get, Head, Param, Post, Res } from '@nestjs/common';
import fc from 'fast-check';
import { ApiVersion } from 'nestjs-rescue';
import { Agent, request } from 'node:http';
import { NEST_MAJOR, PLATFORMS, withApp } from '../support/app.js';
import { PROPERTY_TIMEOUT } from '../support/property.js';

// A request of version n gets what stock Nest answers with only the routes that serve n. Each generated set of routes
// has a prefix of its own, so that one app holds many sets.

const SEED = Number(process.env.SEED ?? 20261220);
const SETS = Number(process.env.RUNS ?? 20);
const SETS_IN_AN_APP = 20;
const VERSIONS = [1, 2, 3, 4];
const DECORATORS = { GET: Get, POST: Post, HEAD: Head, ALL: All };
const PATHS = ['a', 'b', ':x', ':y', 'a/b', 'a/:y', ':x/b', ':x/:y', 'a/*', '*'];
const URLS = ['a', 'c', 'a/b', 'a/c', 'c/b', 'a/b/c'];

const routeSet = fc.array(
  fc.record({
    method: fc.constantFrom('GET', 'GET', 'GET', 'GET', 'POST', 'HEAD', 'ALL'),
    paths: fc.uniqueArray(fc.constantFrom(...PATHS), { minLength: 1, maxLength: 2, selector: shapeOf }),
    since: fc.constantFrom(0, 0, 1, 2, 2, 3),
    span: fc.constantFrom(Infinity, Infinity, 0, 1),
  }),
  { minLength: 4, maxLength: 9 },
);

function shapeOf(path) {
  return path.replace(/:\w/g, ':');
}

const untilOf = ({ since, span }) => (since === 0 ? Infinity : since + span);

/** The contract's rule, written apart from the source. */
function serves(route, path, version, set) {
  const begun = set.filter(
    ({ method, paths, since }) =>
      method === route.method && since <= version && paths.some((other) => shapeOf(other) === shapeOf(path)),
  );
  const newest = begun.toSorted((a, b) => b.since - a.since)[0];
  return route === (newest && untilOf(newest) >= version ? newest : begun.find(({ since }) => since === 0));
}

/** Leaves out each route with which there would be no app to compare: one that either side refuses to boot. */
function bootable(set, platform) {
  const kept = [];
  const clash = (earlier, later, all) =>
    earlier.paths.some((one) =>
      later.paths.some((other) => {
        if (shapeOf(one) !== shapeOf(other)) return false;
        if (earlier.method === later.method) return earlier.since === later.since;
        const methods = [earlier.method, later.method];
        if (platform !== 'fastify' || !(methods.includes('ALL') || methods.join() === 'GET,HEAD')) return false;
        return VERSIONS.some((version) => serves(earlier, one, version, all) && serves(later, other, version, all));
      }),
    );
  for (const route of set) {
    const all = [...kept, route];
    if (!all.some((later, i) => all.slice(0, i).some((earlier) => clash(earlier, later, all)))) kept.push(route);
  }
  return kept;
}

/** With `version`, a stock controller that has only what serves it. */
function controllerOf(prefix, set, platform, version?) {
  class Generated {}
  const wildcard = platform === 'fastify' || NEST_MAJOR === 10 ? '*' : '*rest';
  set.forEach((route, index) => {
    const paths = route.paths.filter((path) => !version || serves(route, path, version, set));
    if (paths.length === 0) return;
    const name = `route${index}`;
    const value = (params, response) => void response.header('X-Answer', `${index} ${JSON.stringify(params)}`);
    Object.defineProperty(Generated.prototype, name, { value });
    Param()(Generated.prototype, name, 0);
    Res({ passthrough: true })(Generated.prototype, name, 1);
    const decorators = [DECORATORS[route.method](paths.map((path) => path.replace('*', wildcard)))];
    const until = untilOf(route);
    if (!version && route.since) decorators.push(ApiVersion(route.since, until < Infinity ? { until } : {}));
    for (const decorate of decorators) decorate(Generated.prototype, name, { value });
  });
  Controller(prefix)(Generated);
  return Generated;
}

function ask(agent, { port }, method, path, version) {
  return new Promise<{ status: number; answer; vary }>((resolve, reject) => {
    const headers = { 'api-version': version };
    request({ host: '127.0.0.1', port, agent, method, path, headers }, (response) => {
      const { 'x-answer': answer, vary = '' } = response.headers;
      response.resume().on('end', () => resolve({ status: response.statusCode, answer, vary }));
    })
      .on('error', reject)
      .end();
  });
}

async function compare(platform, sets) {
  const ours = { controllers: sets.map((set, i) => controllerOf(`s${i}`, set, platform)) };
  const stock = {
    options: null,
    controllers: VERSIONS.flatMap((n) => sets.map((set, i) => controllerOf(`v${n}/s${i}`, set, platform, n))),
  };
  const agent = new Agent({ keepAlive: true });
  await withApp(platform, ours, (app) =>
    withApp(platform, stock, async (stockApp) => {
      try {
        for (const [i, set] of sets.entries()) {
          const methods = new Set(['GET', ...set.map(({ method }) => (method === 'ALL' ? 'POST' : method))]);
          for (const method of methods)
            for (const url of URLS) {
              const askAll = (target, prefix) =>
                Promise.all(VERSIONS.map((n) => ask(agent, target, method, `${prefix(n)}/s${i}/${url}`, n)));
              const [got, wanted] = await Promise.all([askAll(app, () => ''), askAll(stockApp, (n) => `/v${n}`)]);
              const told = (replies) => ({
                case: `${method} ${url} of ${JSON.stringify(set)}`,
                answers: replies.map(({ status, answer }) => [status === 410 ? 404 : status, answer]),
              });
              expect(told(got)).toEqual(told(wanted));
              const differs = new Set(got.map(({ answer }) => answer)).size > 1;
              if (differs && !got.every(({ vary }) => vary.includes('Api-Version')))
                throw new Error(`No Vary for ${told(got).case}`);
            }
        }
      } finally {
        agent.destroy();
      }
    }),
  );
}

test.each(PLATFORMS)(
  'a version gets what stock Nest answers with only the routes that serve it, on %s',
  async (platform) => {
    const sets = fc.sample(routeSet, { seed: SEED, numRuns: SETS }).map((set) => bootable(set, platform));
    while (sets.length > 0) await compare(platform, sets.splice(0, SETS_IN_AN_APP));
  },
  PROPERTY_TIMEOUT,
);
