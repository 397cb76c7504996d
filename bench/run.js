// Prints the server's CPU time per request, which depends less on the load generator than requests per second do.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { cpus } from 'node:os';

const CONNECTIONS = 10;
const REQUESTS = 5000;
const ROUNDS = 11;

const get = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
function order(change) {
  const body = JSON.stringify({
    customer: 'Ada',
    items: Array.from({ length: 20 }, (_, i) => ({ sku: `S${i}`, qty: 1, ...(i < 3 && change) })),
  });
  return `POST /orders HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
}

const CASES = [
  ['A valid order of 20 items', order(), /^HTTP\/1.1 201/],
  ['The same with a mistyped key', order({ qyt: 1 }), /^HTTP\/1.1 201/],
  ['The same with 3 errors', order({ qty: 0 }), /^HTTP\/1.1 4(00|22)/],
  ['A GET with no parameters', get('/ping'), /^HTTP\/1.1 200/],
  ['A thrown 404', get('/missing'), /^HTTP\/1.1 404/],
];

async function start(platform, variant) {
  const child = fork(new URL('app.js', import.meta.url), [platform, variant]);
  const [port] = await once(child, 'message');
  const cpu = async () => {
    child.send('cpu');
    const [{ user, system }] = await once(child, 'message');
    return user + system;
  };
  return { child, port, cpu };
}

async function measure({ port, cpu }, request, expected) {
  const before = await cpu();
  const client = async () => {
    const socket = connect(port, '127.0.0.1').setEncoding('utf8');
    for (let sent = 0; sent < REQUESTS / CONNECTIONS; sent++) {
      socket.write(request);
      const [response] = await once(socket, 'data');
      if (!expected.test(response)) throw new Error(`Unexpected response: ${response}`);
    }
    socket.destroy();
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  return ((await cpu()) - before) / REQUESTS;
}

const median = (values) => Math.round(values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const platform of ['express', 'fastify']) {
  const apps = [await start(platform, 'stock'), await start(platform, 'rescue')];
  const rows = {};
  for (const [name, request, expected] of CASES) {
    const samples = apps.map(() => []);
    // The apps take turns, and two rounds only warm them up.
    for (let round = -2; round < ROUNDS; round++) {
      for (const [index, app] of apps.entries()) {
        const microseconds = await measure(app, request, expected);
        if (round >= 0) samples[index].push(microseconds);
      }
    }
    rows[name] = { 'stock µs': median(samples[0]), 'nestjs-rescue µs': median(samples[1]) };
  }
  console.log(platform);
  console.table(rows);
  for (const { child } of apps) child.disconnect();
}
