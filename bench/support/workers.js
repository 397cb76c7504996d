// Each contender has a process of its own: DTO classes, compiled code and garbage would otherwise be shared.
import { fork } from 'node:child_process';

/** Starts `workers/<name>.js`. The result has `ask(task, argument)`, `stop()`, and what the worker said when ready. */
export async function startWorker(name, config, flags = []) {
  const child = fork(new URL(`../workers/${name}.js`, import.meta.url), [JSON.stringify(config)], {
    execArgv: [...process.execArgv, '--expose-gc', ...flags],
  });
  const answer = () =>
    new Promise((resolve, reject) => {
      const exited = (code) => reject(new Error(`The ${name} worker ended with code ${code}.`));
      child.once('exit', exited).once('message', (message) => child.off('exit', exited) && resolve(message));
    });
  return {
    ...(await answer()),
    ask: (task, argument) => child.send({ task, argument }) && answer(),
    stop: () => child.disconnect(),
  };
}

const TEAM_SIZE = 3;

export const startTeam = (name, config) =>
  Promise.all(Array.from({ length: TEAM_SIZE }, () => startWorker(name, config)));

export const stopTeams = (teams) => teams.flat().forEach((worker) => worker.stop());

export const workerConfig = () => JSON.parse(process.argv[2]);

export function serve(tasks, ready = {}) {
  process.on('message', async ({ task, argument }) => process.send(await tasks[task](argument)));
  process.on('disconnect', () => process.exit());
  process.send(ready);
}

/** In µs, of all threads. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

export function heapUsed() {
  // The first collection may only finish one that had begun.
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
