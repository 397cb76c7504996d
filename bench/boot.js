import { figure, printTable, times } from './support/report.js';
import { alternate, median, medianRatio } from './support/rounds.js';
import { startWorker } from './support/workers.js';

const ROUNDS = 11;
const SPANS = {
  process: 'from the start of the process',
  create: 'from NestFactory.create',
  cpu: 'the same in CPU time',
};

export async function boot() {
  const rows = [];
  for (const platform of ['express', 'fastify']) {
    const samples = await alternate(['stock', 'rescue'], ROUNDS, async (variant) => {
      const worker = await startWorker('boot', { platform, variant });
      worker.stop();
      return worker;
    });
    for (const [span, name] of Object.entries(SPANS)) {
      const [stock, rescue] = samples.map((all) => all.map((sample) => sample[span]));
      const ratio = medianRatio(rescue, stock);
      rows.push([`${platform}, ${name}`, figure(median(stock)), figure(median(rescue)), times(ratio)]);
    }
  }
  printTable('Boot with 1,000 routes, ms until it listens', ['Span', 'Stock', 'Module', 'Time'], rows);
}
