import { HttpService } from '@nestjs/axios';
import { Controller, Get, Param, Query } from '@nestjs/common';
import axios from 'axios';
import got from 'got';
import { ClientError, RecordNotFoundError, upstreamErrors } from 'nestjs-rescue';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { after, test } from 'node:test';
import * as undici from 'undici';
import { TestApp } from '../../test/support/test-app.js';
import { describeApp, expect, freePort, INTERNAL_ERROR } from './support/kit.js';

const SECRET = 'db.internal';

const faulty = createServer(({ url, socket }, response) => {
  if (url === '/stall') return;
  if (url === '/reset') return void socket.resetAndDestroy();
  if (url === '/close') return void socket.destroy();
  if (url === '/garbage') return void socket.end(`${SECRET}\r\n\r\n`);
  if (url === '/half') return void response.writeHead(200, { 'content-length': 99 }).write('x', () => socket.end());
  const headers = { 'retry-after': '7', 'x-host': SECRET, 'set-cookie': SECRET, 'content-type': 'application/json' };
  response.writeHead(Number(url.slice(1)), headers).end(JSON.stringify({ errors: [{ message: SECRET }] }));
}).listen(0, '127.0.0.1');
await once(faulty, 'listening');

@Controller()
class Songs {
  @Get('song') song() {
    throw new RecordNotFoundError('Song', { id: 7 });
  }
  @Get('taken') taken() {
    throw new ClientError({ status: 409, detail: SECRET });
  }
}
const songs = await new TestApp('express').start({ controllers: [Songs], options: { debug: true } });

const FAULTY = `http://127.0.0.1:${(faulty.address() as AddressInfo).port}`;
const SONGS = `http://127.0.0.1:${songs.port}`;
const NOBODY = `http://127.0.0.1:${await freePort()}`;

const agent = new undici.Agent();
const dispatcher = agent.compose(undici.interceptors.responseError());
const signal = (ms?: number) => ms && AbortSignal.timeout(ms);
const fetching = (fetch) => async (url, ms) => {
  const response = await fetch(url, { signal: signal(ms) });
  const body = await response.text();
  if (!response.ok) throw new Error('The call failed', { cause: { response, body } });
};
const CLIENTS: Record<string, (url: string, timeout?: number) => unknown> = {
  axios: (url, timeout) => axios.get(url, { timeout, proxy: false }),
  'axios with a signal': (url, ms) => axios.get(url, { signal: signal(ms), proxy: false }),
  'axios over fetch': (url, timeout) => axios.get(url, { timeout, adapter: 'fetch' }),
  '@nestjs/axios': (url, timeout) => new HttpService(axios.create({ proxy: false })).get(url, { timeout }),
  fetch: fetching(fetch),
  "undici's fetch": fetching(undici.fetch),
  undici: async (url, headersTimeout) => (await undici.request(url, { dispatcher, headersTimeout })).body.text(),
  got: (url, request) => got(url, { timeout: { request }, retry: { limit: 0 } }),
  'got with a signal': (url, ms) => got(url, { signal: signal(ms), retry: { limit: 0 }, responseType: 'buffer' }),
};

after(async () => {
  faulty.close().closeAllConnections();
  await Promise.all([songs.stop(), agent.destroy()]);
});

@Controller()
class Gateway {
  @Get(':client') call(@Param('client') client: string, @Query('url') url: string) {
    return CLIENTS[client](url, url.endsWith('/stall') ? 30 : undefined);
  }
}

const BAD_GATEWAY = [502, 'base bad_gateway: Bad Gateway'];
const UNAVAILABLE = [503, 'base service_unavailable: Service Unavailable'];
const CASES = {
  [NOBODY]: BAD_GATEWAY,
  [FAULTY.replace('http', 'https')]: BAD_GATEWAY,
  [`${FAULTY}/stall`]: [504, 'base gateway_timeout: Gateway Timeout'],
  ...Object.fromEntries(
    ['reset', 'close', 'garbage', 'half', 500, 501, 502, 504, 599].map((way) => [`${FAULTY}/${way}`, BAD_GATEWAY]),
  ),
  ...Object.fromEntries([400, 401, 403, 404, 408, 422].map((status) => [`${FAULTY}/${status}`, INTERNAL_ERROR])),
  [`${FAULTY}/429`]: UNAVAILABLE,
  [`${FAULTY}/503`]: UNAVAILABLE,
  [`${SONGS}/song`]: [404, "base not_found: Couldn't find Song with 'id'=7"],
  [`${SONGS}/taken`]: INTERNAL_ERROR,
  [`${SONGS}/no-such-route`]: INTERNAL_ERROR,
  'no url': INTERNAL_ERROR,
};

const reports = [];
const options = {
  mappers: [upstreamErrors({ forward: [404, 422] })],
  reporters: [(error) => void reports.push(error)],
};

describeApp('upstreamErrors', { controllers: [Gateway], options }, (app) => {
  for (const client of Object.keys(CLIENTS)) {
    test(`${client}: each failure has its status, and nothing of the upstream`, async () => {
      reports.length = 0;
      const answers = {};
      for (const url of Object.keys(CASES)) {
        const { status, json, text, headers } = await app.get(
          `/${encodeURIComponent(client)}?url=${encodeURIComponent(url)}`,
        );
        answers[url] = [status, ...json.errors.map(({ pointer, code, detail }) => `${pointer} ${code}: ${detail}`)];
        expect(text + JSON.stringify(headers)).not.toMatch(/db\.internal|127\.0|debug/);
        expect(headers['retry-after']).toBe(status === 503 ? '7' : undefined);
      }
      expect(answers).toEqual(CASES);
      expect(reports.length).toBe(Object.keys(CASES).length - 1);
    });
  }
});
