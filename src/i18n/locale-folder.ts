import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { logger } from '../support/logger.js';
import { orUndefined } from '../support/objects.js';

export interface LocaleFile {
  path: string;
  /** Absent where neither the file's name nor a folder's is one of the app's locales. */
  locale?: string;
  /** It is `<locale>.yml` in the folder itself. Any other file may be there for another library. */
  isMain: boolean;
}

const EXTENSION = /\.(?:ya?ml|json)$/i;

/** The YAML and JSON files below a folder, in name order. `de.yml`, `users.de.yml` and `de/users.yml` are German. */
export function findLocaleFiles(folder: string, locales: readonly string[]): LocaleFile[] {
  return filesBelow(folder, [], new Set()).map((names) => {
    const stems = names.at(-1)!.replace(EXTENSION, '').split('.');
    const [locale] = [stems.at(-1)!, ...names.slice(0, -1).reverse()].flatMap((name) =>
      locales.filter((candidate) => isLocale(name, candidate)),
    );
    const isMain = locale !== undefined && names.length === 1 && stems.length === 1;
    return { path: join(folder, ...names), locale, isMain };
  });
}

export function isLocale(name: string, locale: string): boolean {
  return name.replaceAll('_', '-').toLowerCase() === locale.toLowerCase();
}

function filesBelow(root: string, parents: string[], visited: Set<string>): string[][] {
  const folder = join(root, ...parents);
  // A symbolic link may lead back to a folder above it.
  const realFolder = realpathSync(folder);
  if (visited.has(realFolder)) return [];

  // Hidden names hold copies: an editor's, or those of a Kubernetes volume.
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && name !== 'node_modules');
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    if (!orUndefined(() => statSync(path).isDirectory())) return EXTENSION.test(name) ? [[...parents, name]] : [];
    try {
      return filesBelow(root, [...parents, name], new Set([...visited, realFolder]));
    } catch (error) {
      logger.warn(`i18n: ${path}: ${(error as Error).message}. The folder is left out.`);
      return [];
    }
  });
}
