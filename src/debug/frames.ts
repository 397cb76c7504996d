import { existsSync } from 'node:fs';
import Module from 'node:module';
import { isAbsolute, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { orUndefined } from '../support/objects.js';

const IN_PACKAGE = /[\\/]node_modules[\\/]/;

export interface Frame {
  callee: string;
  file: string;
  line?: number;
}

export function parseFrame(text: string): Frame {
  const [, callee = '', location = text] = /^(.*?) \((.+)\)$/.exec(text) ?? [];
  const [, file = location, line] = /^(?:async )?(.+):(\d+):\d+$/.exec(location) ?? [];
  return { callee, file: toPath(file), line: line ? Number(line) : undefined };
}

export function isApplicationFrame(text: string): boolean {
  const { file, line } = parseFrame(text);
  if (line === undefined || IN_PACKAGE.test(text) || /(?:^|[( ])node:|<anonymous>:/.test(text)) return false;
  if (!isAbsolute(file) || existsSync(file)) return true;
  // A package's source map may point out of node_modules: TypeORM's name files in the app's own src/, which are not there.
  return !!orUndefined(() => runsWithoutSources() && !isSourceOfPackage(file));
}

/** As in an image that has only dist/, where the app's own frames name missing files too. */
function runsWithoutSources(): boolean {
  const [, main] = process.argv;
  const sources = sourcesOf(Module.createRequire(main).resolve(main));
  return sources.length > 0 && !sources.some((source) => existsSync(source));
}

/** Reading a source map is slow, so only those of loaded files with the same name are read. */
function isSourceOfPackage(file: string): boolean {
  const { name } = parse(file);
  return Object.keys(Module.createRequire(file).cache).some(
    (loaded) => IN_PACKAGE.test(loaded) && parse(loaded).name === name && sourcesOf(loaded).includes(file),
  );
}

function sourcesOf(file: string): string[] {
  return Module.findSourceMap(file)?.payload.sources.map(toPath) ?? [];
}

function toPath(file: string): string {
  return (file.startsWith('file:///') && orUndefined(() => fileURLToPath(file))) || file;
}
