import autocannon from 'autocannon';
import { orderJson } from './support/orders.js';
import { figure, printTable, times } from './support/report.js';
import { alternateTeams, median, medianRatio, warmUp } from './support/rounds.js';
import { SEARCH, SIGN_UP } from './support/text-dtos.js';
import { startTeam, stopTeams } from './support/workers.js';

const ROUNDS = { fastify: 11, express: 7 };
const SECONDS = 0.2;
const WARM_UP_SECONDS = 3;

const NAMES = { bare: 'Bare', minimum: 'Minimum', stock: 'Stock', peer: 'Peer', rescue: 'Module' };
const RATIOS = [
  ['minimum', 'bare'],
  ['rescue', 'bare'],
  ['rescue', 'stock'],
];

const post = (path, body, type = 'application/json') => ({
  method: 'POST',
  path,
  body,
  headers: { 'content-type': type },
});
// What axios sends.
const get = (path) => ({ path, headers: { accept: 'application/json, text/plain, */*' } });

// The peer differs from the stock app only in its errors, and the bare app refuses nothing.
const ON_SUCCESS = ['bare', 'minimum', 'stock', 'rescue'];

/** `ONLY=404` runs those whose name has that text. */
const CASES = [
  { name: 'A valid order', request: post('/orders', orderJson(20, true)), statuses: [201], variants: ON_SUCCESS },
  {
    name: 'An invalid order',
    request: post('/orders', orderJson(20, false)),
    statuses: [400, 422],
    variants: ['stock', 'peer', 'rescue'],
  },
  { name: 'A search query', request: get(`/products?${SEARCH}`), statuses: [200], variants: ON_SUCCESS },
  {
    name: 'A form',
    request: post('/accounts', SIGN_UP, 'application/x-www-form-urlencoded'),
    statuses: [201],
    variants: ['bare', 'stock', 'rescue'],
  },
  { name: 'A plain 200', request: get('/ping'), statuses: [200], variants: ['bare', 'minimum', 'rescue'] },
  { name: 'A thrown 404', request: get('/missing'), statuses: [404], variants: Object.keys(NAMES) },
  { name: 'A 404 with a new text', request: get('/missing/new'), statuses: [404], variants: ['bare', 'rescue'] },
].filter(({ name }) => name.includes(process.env.ONLY ?? ''));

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

/** The status, headers and body, with the length in place of a value that differs each time. */
async function answerOf({ port }, { path, ...request }) {
  const response = await fetch(`http://127.0.0.1:${port}${path}`, request);
  const lines = [...response.headers].map(
    ([name, value]) => `${name}: ${['date', 'x-request-id'].includes(name) ? value.length : value}`,
  );
  return [response.status, ...lines, await response.text()].join('\n');
}

async function checkMinimum({ minimum, rescue }, request) {
  const [byHand, byModule] = [await answerOf(minimum[0], request), await answerOf(rescue[0], request)];
  if (byHand !== byModule)
    throw new Error(`Update support/minimum.js. It answers\n${byHand}\n\nand the module\n${byModule}`);
}

async function measure(teams, rounds, { name, request, statuses, variants }) {
  const playing = variants.map((variant) => teams[variant]);
  await warmUp(playing, (server) => load(server, [request], statuses, WARM_UP_SECONDS));
  const samples = await alternateTeams(playing, rounds, (server) => load(server, [request], statuses));
  const of = (variant, key) => samples[variants.indexOf(variant)].map((sample) => sample[key]);
  const cell = (variant) => `${figure(median(of(variant, 'rate')))} (${figure(median(of(variant, 'cpuTime')))})`;
  const ratio = (above, below) => times(medianRatio(of(above, 'rate'), of(below, 'rate')));
  return [
    name,
    ...Object.keys(NAMES).map((variant) => (variants.includes(variant) ? cell(variant) : '')),
    ...RATIOS.map((pair) => (pair.every((variant) => variants.includes(variant)) ? ratio(...pair) : '')),
  ];
}

async function compare(platform) {
  const teams = {};
  for (const variant of new Set(CASES.flatMap(({ variants }) => variants)))
    teams[variant] = await startTeam('server', { platform, variant });
  for (const { request, variants } of CASES) if (variants.includes('minimum')) await checkMinimum(teams, request);
  await warmUp(Object.values(teams), (server) => {
    const others = server.otherBodies.map((body, i) => post(`/others/${i}`, body));
    return load(server, others, [201], 0.5);
  });
  const rows = [];
  for (const oneCase of CASES) rows.push(await measure(teams, ROUNDS[platform], oneCase));
  stopTeams(Object.values(teams));
  const ratios = RATIOS.map(([above, below]) => `${NAMES[above]} to ${below}`);
  const title = `HTTP on ${platform}: requests a second (server CPU µs for each)`;
  printTable(title, ['Request', ...Object.values(NAMES), ...ratios], rows);
}

export const express = () => compare('express');
export const fastify = () => compare('fastify');
