import { figure, printTable, times, verdict } from './support/report.js';
import { alternate, alternateTeams, median, medianRatio } from './support/rounds.js';
import { startTeam, startWorker, stopTeams } from './support/workers.js';

const ROUNDS = 11;

const timeOf = (teams, isValid) =>
  alternateTeams(teams, ROUNDS, (worker) => worker.ask('time', { size: 20, isValid, milliseconds: 100 }));

export async function pipe() {
  const start = (variant, otherClasses) => startTeam('pipe', { variant, otherClasses });
  const teams = [await start('stock', 300), await start('rescue', 300)];
  const rows = [];
  for (const [name, isValid, goal] of [
    ['A valid order of 20 items', true, 10],
    ['Every item invalid', false, 5],
  ]) {
    const [stock, rescue] = await timeOf(teams, isValid);
    const ratio = medianRatio(stock, rescue);
    rows.push([name, figure(median(stock)), figure(median(rescue)), times(ratio), verdict(`${goal}x`, ratio >= goal)]);
  }
  stopTeams(teams);
  printTable('The pipe alone, µs', ['Work', 'Stock', 'Module', 'Speed', 'Goal'], rows);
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
    const [name, goal] = variant === 'stock' ? ['Stock', ''] : ['Module', verdict('within 10%', ratio <= 1.1)];
    rows.push([name, figure(median(few)), figure(median(many)), times(ratio), goal]);
  }
  printTable('A valid order by the number of DTO classes, µs', ['Pipe', '3', '1,000', 'Time', 'Goal'], rows);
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
      ['memory', 'bytes', 1],
    ]) {
      const measure = async (size) => ((await worker.ask(task, { size, isValid, milliseconds: 300 })) * scale) / size;
      const perItem = (await alternate(SIZES, 5, measure)).map(median);
      rows.push([`${name}, ${unit}`, ...perItem.map(figure), times(perItem.at(-1) / perItem[0])]);
    }
  }
  worker.stop();
  printTable('For each item, by the size of the order', ['Order', '200', '2,000', '20,000', 'Last to first'], rows);
}
