// Reading a request, and mapping its errors back to what was sent, must take time in proportion to its size.
import { request } from 'node:http';
import { figure, printTable, times } from './support/report.js';
import { median } from './support/rounds.js';
import { startWorker } from './support/workers.js';

const SIZES = [100_000, 1_000_000];
const FORMATS = {
  JSON: 'application/json',
  Problem: 'application/problem+json',
  'JSON:API': 'application/vnd.api+json',
  XML: 'application/xml',
  Text: 'text/plain',
};

/** As many parts as fill the size. Their numbers are all of one length. */
const fill = (size, part) => Array.from({ length: size / (part(1e5).length + 1) }, (_, i) => part(1e5 + i));
const longName = (size) => 'aB'.repeat(size / 2);
const BAD_ITEM = '{"sku":"a","qty":0}';
const badItems = `[${Array(100).fill(BAD_ITEM)}]`;

const json = (path, body) => ({ path, type: FORMATS.JSON, body });
const form = (path, pairs) => ({ path, type: 'application/x-www-form-urlencoded', body: pairs.join('&') });
const resource = (relationships) => ({
  path: '/orders',
  type: FORMATS['JSON:API'],
  body: `{"data":{"type":"orders","attributes":{"items":${badItems}},"relationships":{${relationships}}}}`,
});

/** Each makes a request of about that size, which is refused with a 422. */
const SHAPES = {
  'Long keys': (size) => json('/orders', `{${Array.from({ length: 10 }, (_, i) => `"${longName(size / 10)}${i}":1`)}}`),
  'A long key above many errors': (size) => json('/carts', `{"orders":{"${longName(size)}":{"items":${badItems}}}}`),
  'Many keys': (size) => json('/orders', `{${fill(size, (i) => `"stray${i}":1`)}}`),
  'Many errors': (size) => json('/orders', `{"items":[${fill(size, () => BAD_ITEM)}]}`),
  'Many bracketed keys in a form': (size) =>
    form(
      '/orders',
      fill(size, (i) => `items[${i}][qty]=0`),
    ),
  'Many bracketed keys in a query': (size) => ({
    path: `/orders?${fill(size, (i) => `items[${i}][qty]=0`).join('&')}`,
  }),
  'One key of many brackets': (size) =>
    form('/orders', [`items[0][sku]${'[a]'.repeat(20)}=1`, `x${'[a]'.repeat(size / 3)}=1`]),
  'Many relationships': (size) => resource(fill(size, (i) => `"someName${i}":{"data":null}`)),
  'A relationship with a long name': (size) => resource(`"${longName(size)}":{"data":null}`),
  'Many keys to wrap': (size) => json('/wrapped', `{"items":${badItems},${fill(size, (i) => `"stray${i}":1`)}}`),
};

function send(port, { path, type, body }, accept) {
  const options = { method: body ? 'POST' : 'GET', headers: { accept, ...(type && { 'content-type': type }) } };
  return new Promise((resolve, reject) => {
    const onResponse = (response) =>
      response.statusCode === 422
        ? response.resume().on('end', resolve)
        : reject(new Error(`The status was ${response.statusCode}.`));
    request({ host: '127.0.0.1', port, path, ...options }, onResponse)
      .on('error', reject)
      .end(body);
  });
}

export async function shapes() {
  const config = { platform: 'fastify', variant: 'rescue', bodyLimit: 2e6, hasOpenRoutes: true };
  const server = await startWorker('server', config, ['--max-http-header-size=2000000']);
  const time = async (one, accept) => {
    const before = await server.ask('cpuTime');
    await send(server.port, one, accept);
    return ((await server.ask('cpuTime')) - before) / 1000;
  };
  const rows = [];
  for (const [name, make] of Object.entries(SHAPES)) {
    const [small, large] = SIZES.map(make);
    for (const accept of Object.values(FORMATS)) await time(small, accept);
    const byFormat = [];
    for (const accept of Object.values(FORMATS)) byFormat.push([await time(small, accept), await time(large, accept)]);
    const growth = median(byFormat.map(([first, second]) => second / first));
    rows.push([name, ...byFormat.map((pair) => pair.map(figure).join(' / ')), times(growth)]);
  }
  server.stop();
  const title = 'Awkward requests of 100 KB / 1 MB by error format: server CPU ms';
  printTable(title, ['Request', ...Object.keys(FORMATS), 'Growth'], rows);
}
