import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readDataFile } from '../files/data-file.js';
import { isRecord, type Dictionary } from '../support/objects.js';
import { toTranslations, type Translations } from './translations.js';

/** The texts of `<locale>.yml`, `.yaml` and `.json` in a folder. Where there are several, they add up in name order. */
export function readLocale(folder: string, locale: string): Translations | undefined {
  const files = readdirSync(folder)
    .filter((name) => isLocale(/^(.+)\.(?:ya?ml|json)$/i.exec(name)?.[1], locale))
    .sort();
  return files.length > 0
    ? new Map(files.flatMap((name) => [...readLocaleFile(join(folder, name), locale)]))
    : undefined;
}

function readLocaleFile(path: string, locale: string): Translations {
  const data = readDataFile(path);
  try {
    return toTranslations(withoutRootKey(data, locale));
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`, { cause: error });
  }
}

function withoutRootKey(data: Dictionary, locale: string): Dictionary {
  const keys = Object.keys(data);
  const root = keys.find((key) => isLocale(key, locale)) ?? keys.find((key) => isLocale(key, locale.split('-')[0]));
  const tree = root === undefined ? undefined : data[root];
  if (isRecord(tree)) return tree;
  if (root === undefined && keys.length === 1 && /^[a-z]{2}(?:[-_]\w+)*$/.test(keys[0])) {
    throw new Error(`its root key is "${keys[0]}", but its name says "${locale}".`);
  }
  return data;
}

function isLocale(name: string | undefined, locale: string): boolean {
  return name?.replaceAll('_', '-').toLowerCase() === locale.toLowerCase();
}
