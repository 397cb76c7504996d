import { randomUUID } from 'node:crypto';
import { Agent, request } from 'node:http';
import { figure, printTable } from './support/report.js';
import { startWorker } from './support/workers.js';

const WARM_UP = 10_000;
const STEPS = 4;
const STEP = 15_000;
const CONNECTIONS = 10;

const TYPES = [
  'application/json',
  'application/xml',
  'application/problem+json',
  'application/vnd.api+json',
  'text/html',
];
const json = (body) => ({ method: 'POST', path: '/orders', body: JSON.stringify(body) });

/** Each makes a failing request from a text that no other request has. */
const FAILURES = [
  (text) => ({ path: `/${text}` }),
  (text) => ({ path: `/missing?${text}=1` }),
  (text) => ({ path: `/broken?${text}=1` }),
  (text) => ({ path: `/orders?${text}=1&email=${text}` }),
  (text) => ({ path: `/versioned/${text}` }),
  (text) => json({ [text]: 1, email: text, items: [{ [text]: 1 }] }),
  (text) => ({ method: 'POST', path: '/records', body: JSON.stringify({ [text.repeat(500)]: 1 }) }),
  (text) => ({ ...json(), body: `{${text}` }),
  (text) => ({ ...json(text), type: `application/${text}` }),
];

function fail(port, agent, number) {
  const text = `k${randomUUID()}`;
  const { method, path, body, type = 'application/json' } = FAILURES[number % FAILURES.length](text);
  const headers = {
    accept: `text/${text}, ${TYPES[number % TYPES.length]};q=0.9`,
    'accept-language': `de-${text.slice(0, 8)}, ${text};q=0.5`,
    'api-version': number % 2 ? text : String(number + 1),
    'x-request-id': text,
    ...(body && { 'content-type': type }),
  };
  return new Promise((resolve, reject) => {
    const onResponse = (response) =>
      response.statusCode < 400 ? reject(new Error(`${path} did not fail.`)) : response.resume().on('end', resolve);
    request({ host: '127.0.0.1', port, agent, method, path, headers }, onResponse).on('error', reject).end(body);
  });
}

async function sizesOn(platform) {
  const options = { i18n: { locales: ['en', 'de'] } };
  const server = await startWorker('server', { platform, variant: 'rescue', options, hasOpenRoutes: true });
  const agent = new Agent({ keepAlive: true });
  let sent = 0;
  const sizes = [];
  for (let step = 0; step <= STEPS; step++) {
    const client = async () => {
      while (sent < WARM_UP + step * STEP) await fail(server.port, agent, sent++);
    };
    await Promise.all(Array.from({ length: CONNECTIONS }, client));
    sizes.push(await server.ask('heapUsed'));
  }
  agent.destroy();
  server.stop();
  return [platform, ...sizes.map((size) => figure(size / 1e6))];
}

export async function heap() {
  // Side by side, since no time is measured.
  const rows = await Promise.all(['express', 'fastify'].map(sizesOn));
  const counts = Array.from({ length: STEPS + 1 }, (_, step) => figure(step * STEP));
  printTable('Heap in MB, by the number of failing requests', ['Platform', ...counts], rows);
}
