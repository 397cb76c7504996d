import autocannon from 'autocannon';
import { orderJson } from './support/orders.js';
import { figure, printTable, times } from './support/report.js';
import { alternateTeams, median, medianRatio } from './support/rounds.js';
import { startTeam, stopTeams } from './support/workers.js';

const ROUNDS = 7;
const SECONDS = 0.5;
const WARM_UP_SECONDS = 1;

const post = (path, body) => ({ method: 'POST', path, body, headers: { 'content-type': 'application/json' } });
// What axios sends.
const get = (path) => ({ path, headers: { accept: 'application/json, text/plain, */*' } });

const CASES = [
  { name: 'A valid order', request: post('/orders', orderJson(20, true)), statuses: [201] },
  {
    name: 'An invalid order',
    request: post('/orders', orderJson(20, false)),
    statuses: [201, 400, 422],
  },
  { name: 'A plain 200', request: get('/ping'), statuses: [200] },
  { name: 'A thrown 404', request: get('/missing'), statuses: [404] },
];

/** Requests a second, and the server's CPU time for each, which a busy load generator cannot flatter. */
async function load(server, requests, statuses, duration = SECONDS) {
  const before = await server.ask('cpuTime');
  const url = `http://127.0.0.1:${server.port}`;
  const result = await autocannon({ url, requests, connections: 10, duration, sampleInt: 10 });
  const cpuTime = (await server.ask('cpuTime')) - before;
  const unexpected = Object.keys(result.statusCodeStats).filter((status) => !statuses.includes(Number(status)));
  if (result.errors > 0 || unexpected.length > 0) throw new Error(`${result.errors} errors; statuses ${unexpected}`);
  const count = result.requests.total;
  return { rate: (count * 1000) / (result.finish - result.start), cpuTime: cpuTime / count };
}

async function compare(platform) {
  const teams = [];
  for (const variant of ['bare', 'stock', 'peer', 'rescue'])
    teams.push(await startTeam('server', { platform, variant }));
  for (const server of teams.flat()) {
    const others = server.otherBodies.map((body, i) => post(`/others/${i}`, body));
    await load(server, others, [201]);
  }
  const rows = [];
  for (const { name, request, statuses } of CASES) {
    for (const server of teams.flat()) await load(server, [request], statuses, WARM_UP_SECONDS);
    const samples = await alternateTeams(teams, ROUNDS, (server) => load(server, [request], statuses));
    const [rates, cpuTimes] = ['rate', 'cpuTime'].map((key) => samples.map((all) => all.map((sample) => sample[key])));
    rows.push([
      name,
      ...rates.map((rate, i) => `${figure(median(rate))} (${figure(median(cpuTimes[i]))})`),
      ...rates.slice(0, 2).map((other) => times(medianRatio(rates.at(-1), other))),
    ]);
  }
  stopTeams(teams);
  const header = ['Request', 'Bare', 'Stock', 'Peer', 'Module', 'Module to bare', 'Module to stock'];
  printTable(`HTTP on ${platform}: requests a second (server CPU µs for each)`, header, rows);
}

export const express = () => compare('express');
export const fastify = () => compare('fastify');
