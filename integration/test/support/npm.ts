import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { folder, ROOT, run } from './kit.js';

export function install(cwd: string, args: string[]) {
  return run(cwd, ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args]);
}

/** The project's files as they are now, committed or not, in a folder outside it. */
export async function copyOfProject() {
  const copy = folder();
  const files = (await run(ROOT, ['git', 'ls-files', '--cached', '--others', '--exclude-standard'])).trim().split('\n');
  for (const file of files.filter((name) => existsSync(join(ROOT, name)))) cpSync(join(ROOT, file), join(copy, file));
  return copy;
}
