import { figure, printTable, times } from './support/report.js';
import { alternate, median, medianRatio } from './support/rounds.js';
import { startWorker } from './support/workers.js';

const ROUNDS = 3;
const SIZES = [10_000, 100_000];
const NAMES = { list: 'Module', each: 'Module, row by row', zod: 'Zod', arktype: 'ArkType' };
const KINDS = {
  'Valid JSON': { isValid: true, isText: false },
  'Invalid JSON': { isValid: false, isText: false },
  'Valid text': { isValid: true, isText: true },
  'Invalid text': { isValid: false, isText: true },
};

export async function rows() {
  const start = (variant) => startWorker('rows', { variant });
  const [stock, ...workers] = await Promise.all(['stock', ...Object.keys(NAMES)].map(start));
  await stock.ask('time', { ...KINDS['Valid JSON'], size: SIZES[0] });
  const table = [];
  for (const [name, kind] of Object.entries(KINDS)) {
    for (const size of SIZES) {
      const time = (worker, calls) => worker.ask('time', { ...kind, size, calls });
      // Valid rows are checked so fast that one call would measure the compiler's warm-up.
      const samples = await alternate(workers, ROUNDS, (worker) =>
        time(worker, kind.isValid ? SIZES.at(-1) / size : 1),
      );
      const [list, , zod] = samples;
      // The stock libraries take seconds, so they have one turn.
      const figures = [await time(stock), ...samples.map(median)].map(figure);
      const bytes = await workers[0].ask('memory', { ...kind, size });
      table.push([name, figure(size), ...figures, times(medianRatio(list, zod)), figure(bytes)]);
    }
  }
  [stock, ...workers].forEach((worker) => worker.stop());
  const header = ['Rows', 'Count', 'Stock', ...Object.values(NAMES), 'Module to Zod', 'Module, bytes'];
  printTable('DtoValidator: CPU ns and bytes for each row', header, table);
}
