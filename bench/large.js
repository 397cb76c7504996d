import { orderJson } from './support/orders.js';
import { figure, printTable } from './support/report.js';
import { alternate, median } from './support/rounds.js';
import { startWorker } from './support/workers.js';

const COUNT = 100_000;

export async function large() {
  const bodies = {
    '100,000 stray keys': `{${Array.from({ length: COUNT }, (_, i) => `"stray${i}":1`)}}`,
    'One key of 1 MB': `{"${'k'.repeat(2 ** 20)}":1}`,
    '100,000 invalid items': orderJson(COUNT, false),
    '100,000 levels of nesting': `${'{"a":'.repeat(COUNT)}1${'}'.repeat(COUNT)}`,
  };
  const start = (platform) =>
    startWorker('server', { platform, variant: 'rescue', bodyLimit: 10 * 2 ** 20 }, ['--max-old-space-size=256']);
  const servers = [await start('express'), await start('fastify')];
  const rows = [];
  for (const [name, body] of Object.entries(bodies)) {
    let answer;
    const samples = await alternate(servers, 5, async ({ port }) => {
      const begun = performance.now();
      const headers = { 'content-type': 'application/json' };
      const response = await fetch(`http://127.0.0.1:${port}/orders`, { method: 'POST', headers, body });
      answer = `${response.status}, ${figure((await response.text()).length)} bytes`;
      return performance.now() - begun;
    });
    rows.push([name, answer, ...samples.map(median).map(figure)]);
  }
  servers.forEach((server) => server.stop());
  printTable('Large bodies with a heap of 256 MB, ms', ['Body', 'Answer', 'Express', 'Fastify'], rows);
}
