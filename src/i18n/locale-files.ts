import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { readDataFile } from '../support/files/data-file.js';
import { decode } from '../support/files/decode.js';
import { logger } from '../support/logger.js';
import { isRecord, orUndefined, type Dictionary } from '../support/objects.js';
import { oneLine } from '../support/text.js';
import { hasKnownKey, keyWarnings } from './key-warnings.js';
import { findLocaleFiles, isLocale, type LocaleFile } from './locale-folder.js';
import { SECTIONS, toTranslations, type Translations } from './translations.js';

/**
 * The texts in a folder, by locale in lower case. A locale's files add up in name order, and its main file comes last.
 * A fault in a main file stops the boot. In any other it is a warning.
 */
export function readLocales(folder: string, locales: readonly string[]): Map<string, Translations> {
  const files = findLocaleFiles(folder, locales).sort((a, b) => Number(a.isMain) - Number(b.isMain));
  const byLocale = new Map<string, Translations>();
  for (const file of files) {
    if (file.locale === undefined) {
      warnIfMisnamed(file.path, locales);
      continue;
    }
    const texts = readLocaleFile(file, file.locale);
    const tag = file.locale.toLowerCase();
    if (file.isMain || texts.size > 0) byLocale.set(tag, new Map([...(byLocale.get(tag) ?? []), ...texts]));
  }
  return byLocale;
}

function readLocaleFile({ path, isMain }: LocaleFile, locale: string): Translations {
  try {
    return textsOf(path, readDataFile(path, isRead), locale, isMain);
  } catch (error) {
    if (isMain) throw error;
    warn(`${(error as Error).message} The file is left out.`);
    return new Map();
  }
}

function textsOf(path: string, data: Dictionary, locale: string, isStrict: boolean): Translations {
  try {
    const tree = withoutRootKey(data, locale);
    const texts = toTranslations(tree, isStrict);
    for (const warning of keyWarnings(tree)) warn(`${path}: ${warning}`);
    return texts;
  } catch (error) {
    throw new Error(`${path}: ${(error as Error).message}`, { cause: error });
  }
}

/** True for a root key, and for any key in a section that holds our texts. */
function isRead(keys: readonly string[]): boolean {
  return keys.length === 1 || keys.slice(0, 2).some((key) => SECTIONS.includes(key));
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

/** Rails goes by a file's root key, whatever its name. */
function warnIfMisnamed(path: string, locales: readonly string[]): void {
  // Parsing the file of every unused language would slow the boot.
  const rootKey = new RegExp(`(?:^|")(?:${locales.join('|').replaceAll('-', '[-_]')})["']?\\s*:`, 'im');
  const data = orUndefined(() => rootKey.test(decode(readFileSync(path))) && readDataFile(path, () => false));
  for (const [root, tree] of Object.entries(data || {})) {
    // `de-CH.yml` may have the root key `de`.
    const isRegional = new RegExp(`(?:^|\\.)${root.replace(/\W/g, '.')}[-_]`, 'i').test(basename(path));
    if (!isRegional && locales.some((locale) => isLocale(root, locale)) && hasKnownKey(tree))
      warn(`${path}: its texts for "${root}" are left out. Put them in a file whose name ends in ".${root}.yml".`);
  }
}

function warn(message: string): void {
  logger.warn(oneLine(`i18n: ${message}`));
}
