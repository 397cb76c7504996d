import { execFileSync } from 'node:child_process';
import { Agent, request } from 'node:http';
import { orderJson } from './support/orders.js';
import { fromSample } from './support/sample-packages.js';
import { figure, printTable, times } from './support/report.js';
import { alternate, median, medianRatio } from './support/rounds.js';
import { startWorker } from './support/workers.js';

const ROUNDS = 5;
const CALLS = 300;
const AT_ONCE = 10;
const MUTATION = 'mutation ($order: Order!) { place(order: $order) }';

const agent = new Agent({ keepAlive: true });

/** Each returns the number of items, or the failure. */
const CALLERS = {
  'A message over TCP': ({ client }, order) =>
    new Promise((resolve) => client.send('place', order).subscribe({ next: resolve, error: resolve })),

  'A mutation on Apollo': ({ port }, order) =>
    new Promise((resolve, reject) => {
      const headers = { 'content-type': 'application/json' };
      request({ host: '127.0.0.1', port, path: '/graphql', method: 'POST', headers, agent }, async (response) => {
        const { data, errors } = JSON.parse(Buffer.concat(await response.toArray()));
        resolve(data?.place ?? errors);
      })
        .on('error', reject)
        .end(JSON.stringify({ query: MUTATION, variables: { order } }));
    }),
};

/** The server's own processor time, since the client shares the machine. */
async function timeOf(server, call, isValid) {
  const order = JSON.parse(orderJson(20, isValid));
  const lane = async () => {
    for (let count = 0; count < CALLS / AT_ONCE; count++)
      if (((await call(server, order)) === 20) !== isValid) throw new Error('An order got the wrong answer.');
  };
  const before = await server.ask('cpu');
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
  return ((await server.ask('cpu')) - before) / CALLS;
}

export async function transports() {
  const root = new URL('..', import.meta.url);
  execFileSync(process.execPath, ['scripts/install-into.js', 'sample-transports'], { cwd: root, stdio: 'ignore' });
  const { ClientProxyFactory } = fromSample('@nestjs/microservices');
  const servers = await Promise.all(['stock', 'rescue'].map((variant) => startWorker('transports', { variant })));
  for (const server of servers)
    server.client = ClientProxyFactory.create({ options: { host: '127.0.0.1', port: server.tcpPort } });

  const rows = [];
  for (const [name, call] of Object.entries(CALLERS)) {
    for (const isValid of [true, false]) {
      const [stock, rescue] = await alternate(servers, ROUNDS, (server) => timeOf(server, call, isValid));
      const figures = [figure(median(stock)), figure(median(rescue)), times(medianRatio(stock, rescue))];
      rows.push([`${name}, ${isValid ? 'valid' : 'invalid'}`, ...figures]);
    }
  }
  for (const { client, stop } of servers) stop(await client.close());
  agent.destroy();
  printTable("An order of 20 items, µs of the server's processor", ['Call', 'Stock', 'Module', 'Speed'], rows);
}
