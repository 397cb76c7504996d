import { readFileSync } from 'node:fs';
import type { Document, YAMLError } from 'yaml';
import { isRecord, type Dictionary } from '../objects.js';
import { oneLine } from '../text.js';
import { decode } from './decode.js';
import loadYaml from './lazy-yaml.cjs';

type KeyTest = (keys: readonly string[]) => boolean;

/**
 * Reads a YAML or JSON mapping as people save it. Whatever goes wrong, the message names the file and the cause.
 * @param isRead Tells by a key's path whether the caller reads it. Only then is a duplicate of that key a fault.
 */
export function readDataFile(path: string, isRead: KeyTest = () => true): Dictionary {
  try {
    const text = decode(readFileSync(path));
    const data = /\.json$/i.test(path) ? parseJson(text, isRead) : parseYaml(text, isRead);
    if (data === null) return {};
    if (!isRecord(data)) throw new Error('it must hold a mapping of names.');
    return data;
  } catch (error) {
    throw new Error(`${path}: ${oneLine((error as Error).message)}`, { cause: error });
  }
}

function parseJson(text: string, isRead: KeyTest): unknown {
  const data: unknown = JSON.parse(text);
  // JSON.parse keeps the last of two equal keys without a word. JSON is YAML, whose parser tells.
  parseYaml(text.replaceAll('\t', ' '), isRead);
  return data;
}

function parseYaml(text: string, isRead: KeyTest): unknown {
  const document = loadYaml().parseDocument(text, { merge: true, logLevel: 'silent' });
  const error = document.errors.find((fault) => {
    const keys = fault.code === 'DUPLICATE_KEY' ? keysAt(document, fault) : undefined;
    return !keys || isRead(keys);
  });
  if (!error) return document.toJS();

  const line = error.linePos?.[0].line ?? 1;
  if (error.code === 'DUPLICATE_KEY') {
    throw new Error(`line ${line} has a duplicate key, ${/^[^:\n]*/.exec(text.slice(error.pos[0]))?.[0]}.`);
  }
  const tabbed = text.split('\n').findIndex((content) => /^ *\t\s*[^\s#]/.test(content));
  if (tabbed >= 0) throw new Error(`line ${tabbed + 1} is indented with a tab. YAML needs spaces.`);
  const pasted = text.split('\n').findIndex((content) => /^[^:#]*:?\u00a0/.test(content));
  if (pasted >= 0) throw new Error(`line ${pasted + 1} has a no-break space where YAML needs a plain one.`);
  throw new Error(`it is not valid YAML: ${error.message.split(':\n', 1)[0]}.`);
}

/** The path of the key that an error points at. */
function keysAt(document: Document, { pos: [offset] }: YAMLError): string[] | undefined {
  const { visit, isPair, isScalar } = loadYaml();
  let keys: string[] | undefined;
  visit(document, {
    Pair(_, pair, ancestors) {
      if (!isScalar(pair.key) || pair.key.range?.[0] !== offset) return undefined;
      keys = [...ancestors, pair].filter(isPair).map(({ key }) => String(key));
      return visit.BREAK;
    },
  });
  return keys;
}
