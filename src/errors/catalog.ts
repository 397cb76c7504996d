import { codePhrase, interpolate, placeholderWarning } from '../i18n/phrase.js';
import { logger } from '../support/logger.js';
import { didYouMean } from '../support/near-names.js';
import { isRecord } from '../support/objects.js';
import { statusCode, toErrorStatus, type Status } from '../support/statuses.js';
import { pascalCase, snakeCase } from '../support/text.js';
import { ApplicationError, ClientError, type ApplicationErrorOptions } from './application.error.js';
import { toEntry, toPath } from './entry.js';

export interface ErrorDefinition {
  status: Status;
  /** The detail. Each `%{name}` is filled from `params`. */
  message?: string;
  /** By default the name in snake case. */
  code?: string;
  /** Sent as `meta.internalCode`. */
  internalCode?: number | string;
}

export interface CatalogErrorOptions extends Pick<
  ApplicationErrorOptions,
  'pointer' | 'meta' | 'headers' | 'cause' | 'errors'
> {
  params?: Record<string, unknown>;
}

type Placeholders<Message> = Message extends `${string}%{${infer Name}}${infer Rest}`
  ? Name | Placeholders<Rest>
  : never;

/** A class of a catalog. It requires `params` where its message has placeholders. */
export type CatalogErrorClass<Params extends string = never> = [Params] extends [never]
  ? new (options?: CatalogErrorOptions) => ApplicationError
  : new (options: Omit<CatalogErrorOptions, 'params'> & { params: Record<Params, unknown> }) => ApplicationError;

export type Catalog<Definitions extends Record<string, ErrorDefinition>> = {
  readonly [Name in keyof Definitions]: CatalogErrorClass<Placeholders<Definitions[Name]['message']>>;
};

const MEMBERS = ['status', 'message', 'code', 'internalCode'];

/** Declares many errors in one place, as classes that `instanceof` and `@Rescue` accept. */
export function defineErrors<const Definitions extends Record<string, ErrorDefinition>>(
  definitions: Definitions,
): Catalog<Definitions> {
  const classes = Object.entries(definitions).map(([name, definition]) => {
    try {
      return [name, errorClass(name, definition)] as const;
    } catch (error) {
      throw new TypeError(`defineErrors: entry "${name}": ${(error as Error).message}`, { cause: error });
    }
  });
  return catalogOf(classes) as Catalog<Definitions>;
}

export function catalogOf(classes: Iterable<readonly [string, CatalogErrorClass]>): Record<string, CatalogErrorClass> {
  return new Proxy(Object.freeze(Object.fromEntries(classes)), {
    get(catalog, name) {
      // Promises, Nest and test runners probe objects for members such as `then`: only an error's name is a mistake.
      if (typeof name === 'string' && !(name in catalog) && (/^\p{Lu}/u.test(name) || pascalCase(name) in catalog)) {
        throw new ReferenceError(`The error catalog has no "${name}".${didYouMean(name, Object.keys(catalog))}`);
      }
      return Reflect.get(catalog, name) as unknown;
    },
  });
}

/** @param key The entry's name as its file spells it. */
export function errorClass(name: string, definition: ErrorDefinition, key = name): CatalogErrorClass {
  checkDefinition(definition);
  const status = toErrorStatus(definition.status);
  const { message, internalCode, code = snakeCase(name) } = definition;
  const names = [...new Set([key, snakeCase(name)])];
  const appKeys = [`errors.codes.${code}`, ...names.map((spelling) => `custom_exception.${spelling}.message`)];
  const warning =
    message?.trim() === ''
      ? 'is empty. Write one, or leave it out to answer with the name of the status.'
      : message && placeholderWarning(message);
  if (warning) logger.warn(`The message of the catalog entry "${key}" ${warning}`);

  class CatalogError extends (status < 500 ? ClientError : ApplicationError) {
    constructor(options: CatalogErrorOptions = {}) {
      const { params, pointer } = options;
      const fallback = message ? { text: interpolate(message, params) } : codePhrase(statusCode(status));
      const phrase = { ...fallback, appKeys, params };
      const meta = internalCode === undefined ? options.meta : { ...options.meta, internalCode };
      super({ ...options, status }, toEntry({ status, path: toPath(pointer), code, phrase, meta }));
    }
  }
  return Object.defineProperty(CatalogError, 'name', { value: name });
}

export function refuseUnknownMembers(entry: object, known: readonly string[]): void {
  for (const member of Object.keys(entry)) {
    if (!known.includes(member)) throw new TypeError(`"${member}" is unknown.${didYouMean(member, known)}`);
  }
}

function checkDefinition(definition: unknown): void {
  if (!isRecord(definition)) throw new TypeError('it must be an object with a status and a message.');
  refuseUnknownMembers(definition, MEMBERS);
  if (definition.status === undefined) throw new TypeError('it has no status.');
  for (const member of ['message', 'code']) {
    if (!['undefined', 'string'].includes(typeof definition[member])) throw new TypeError(`"${member}" must be text.`);
  }
}
