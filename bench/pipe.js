import { figure, printTable, times } from './support/report.js';
import { alternate, alternateTeams, median, medianRatio, warmUp } from './support/rounds.js';
import { startTeam, startWorker, stopTeams } from './support/workers.js';

const ROUNDS = 21;

async function timeOf(teams, isValid) {
  const time = (milliseconds) => (worker) => worker.ask('time', { size: 20, isValid, milliseconds });
  await warmUp(teams, time(200));
  return alternateTeams(teams, ROUNDS, time(50));
}

const NAMES = { stock: 'Stock', rescue: 'Module', zod: 'Zod', arktype: 'ArkType', floor: 'Floor', ajv: 'Ajv' };

export async function pipe() {
  const teams = [];
  for (const variant of Object.keys(NAMES)) teams.push(await startTeam('pipe', { variant, otherClasses: 300 }));
  const rows = [];
  for (const [name, isValid] of Object.entries({ Valid: true, Invalid: false })) {
    const samples = await timeOf(teams, isValid);
    const [, rescue, , , floor] = samples;
    rows.push([name, ...samples.map(median).map(figure), times(medianRatio(rescue, floor))]);
  }
  stopTeams(teams);
  printTable(
    'The pipe alone, µs for an order of 20 items',
    ['Order', ...Object.values(NAMES), 'Module to floor'],
    rows,
  );
}

export async function classes() {
  const rows = [];
  for (const variant of ['stock', 'rescue']) {
    // Two of the classes are the order's. Both apps use one other; the rest are only loaded.
    const start = (count) => startTeam('pipe', { variant, otherClasses: count - 2, usedClasses: 1 });
    const teams = [await start(3), await start(1000)];
    const [few, many] = await timeOf(teams, true);
    stopTeams(teams);
    const ratio = medianRatio(many, few);
    rows.push([NAMES[variant], figure(median(few)), figure(median(many)), times(ratio)]);
  }
  printTable('A valid order by the number of DTO classes, µs', ['Pipe', '3', '1,000', 'Time'], rows);
}

export async function sizes() {
  const SIZES = [200, 2000, 20_000];
  // Without the limit every entry is built, however long the order.
  const options = { validation: { maxErrors: 1_000_000 } };
  const worker = await startWorker('pipe', { variant: 'rescue', otherClasses: 300, options });
  const rows = [];
  for (const [name, isValid] of Object.entries({ Valid: true, Invalid: false })) {
    for (const [task, unit, scale] of [
      ['time', 'ns', 1000],
      ['collecting', 'of which ns collecting garbage', 1000],
      ['memory', 'bytes', 1],
    ]) {
      const measure = async (size) => ((await worker.ask(task, { size, isValid, milliseconds: 150 })) * scale) / size;
      const perItem = (await alternate(SIZES, 3, measure)).map(median);
      rows.push([`${name}, ${unit}`, ...perItem.map(figure), times(perItem.at(-1) / perItem[0])]);
    }
  }
  worker.stop();
  printTable('For each item, by the size of the order', ['Order', '200', '2,000', '20,000', 'Last to first'], rows);
}
