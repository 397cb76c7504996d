import { pathOf, type ErrorEntry, type Path } from '../../errors/entry.js';
import type { AnyRequest } from '../../platform/exchange.js';
import { parsedBodyOf } from '../../platform/request-body.js';
import { asSent } from '../../platform/sent-input.js';
import { isObject, presence, valueAt, type Dictionary } from '../../support/objects.js';
import { statusTitle } from '../../support/statuses.js';
import { toJson } from '../../support/text.js';
import type { ErrorContext } from '../error-context.js';
import { jsonPointer } from './json-pointer.js';
import { parameterNames, pathInBody } from './jsonapi-sources.js';

export function renderJsonApi({ errors, meta, request }: ErrorContext): object {
  let names: ReturnType<typeof parameterNames> | undefined;
  const parameterOf = (path: Path) => (names ??= parameterNames(request as AnyRequest))(path);
  const objects = errors.map((entry) => errorObject(entry, locate(entry, request as AnyRequest, parameterOf)));
  // JSON:API's schema forbids equal entries.
  return { errors: [...new Map(objects.map((object) => [toJson(object), object])).values()], meta: presence(meta) };
}

function errorObject(entry: ErrorEntry, { source, ...place }: Dictionary): object {
  return {
    status: String(entry.status),
    code: entry.code,
    title: statusTitle(entry.status),
    detail: entry.detail,
    source,
    links: entry.link === undefined ? undefined : { type: entry.link },
    meta: presence({ ...entry.meta, ...place }),
  };
}

function locate(entry: ErrorEntry, request: AnyRequest, parameterOf: (path: Path) => string): Dictionary {
  const { location, pointer } = entry;
  const path = pathOf(entry);
  if (path.length === 0) return {};
  if (location === 'header') return { source: { header: pointer } };
  if (location === 'query') return { source: { parameter: parameterOf(path) } };
  // `source` has no member for a path parameter.
  if (location === 'path') return { location, field: pointer };
  const body: unknown = parsedBodyOf(request) === undefined ? undefined : asSent(request).body;
  return isObject(body) ? locateInBody(pathInBody(path, body, request), body) : { field: pointer };
}

/** `source.pointer` must address a value that the request has. What is missing below it is named in `meta.field`. */
function locateInBody(path: Path, body: object): Dictionary {
  let depth = path.length;
  while (depth > 0 && valueAt(body, path.slice(0, depth)) === undefined) depth--;
  const source = { pointer: jsonPointer(path.slice(0, depth)) };
  return depth === path.length ? { source } : { source, field: path.slice(depth).join('.') };
}
