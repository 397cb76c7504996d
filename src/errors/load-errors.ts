import { fileURLToPath } from 'node:url';
import { readDataFile } from '../support/files/data-file.js';
import { isNil, isRecord, type Dictionary } from '../support/objects.js';
import { toErrorStatus } from '../support/statuses.js';
import { pascalCase, snakeCase } from '../support/text.js';
import {
  catalogOf,
  errorClass,
  refuseUnknownMembers,
  type CatalogErrorClass,
  type ErrorDefinition,
} from './catalog.js';

const MEMBERS = ['message', 'status', 'http_code', 'code'];

/** Reads a catalog from YAML or JSON: `invalid_user` gives the class `InvalidUser`. */
export function loadErrors<Name extends string = string>(
  file: string | URL,
): Readonly<Record<Name, CatalogErrorClass>> {
  const path = typeof file === 'string' ? file : fileURLToPath(file);
  const classes = new Map<string, CatalogErrorClass>();
  for (const [key, entry] of Object.entries(readDataFile(path))) {
    try {
      const name = pascalCase(key);
      if (classes.has(name)) throw new Error(`an earlier entry is also named ${name}.`);
      classes.set(name, errorClass(name, toDefinition(key, entry), key));
    } catch (error) {
      throw new Error(`${path}: entry "${key}": ${(error as Error).message}`, { cause: error });
    }
  }
  if (classes.size === 0) throw new Error(`${path}: it defines no errors.`);
  return catalogOf(classes) as Record<Name, CatalogErrorClass>;
}

function toDefinition(key: string, entry: unknown): ErrorDefinition {
  if (!isRecord(entry)) throw new Error('it must be a mapping with a status and a message.');
  refuseUnknownMembers(entry, MEMBERS);
  const code = unquote(entry.code);
  // The class name does not keep every key's spelling: `error_2fa`, `e_404`.
  const defaultCode = /^[a-z\d_]+$/.test(key) ? key : undefined;
  return {
    status: statusOf(entry),
    message: entry.message === null ? '' : entry.message,
    ...(typeof code === 'number' ? { code: defaultCode, internalCode: code } : { code: code ?? defaultCode }),
  } as ErrorDefinition;
}

function statusOf(entry: Dictionary): number | undefined {
  const [status, httpCode] = [entry.status, entry.http_code]
    .map(unquote)
    .map((value) => (isNil(value) ? undefined : toErrorStatus(typeof value === 'string' ? snakeCase(value) : value)));
  if (status && httpCode && status !== httpCode)
    throw new Error(`its "status" is ${status}, but its "http_code" is ${httpCode}.`);
  return status ?? httpCode;
}

/** Reads `"422"` as a number, and Ruby's `:not_found` as a name. */
function unquote(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const text = value.trim().replace(/^:/, '');
  return /^[1-9]\d{0,14}$/.test(text) ? Number(text) : text;
}
