import type { Path } from '../../errors/entry.js';
import type { AnyRequest } from '../../platform/exchange.js';
import { isRecord, valueAt, type Dictionary } from '../../support/objects.js';
import { snakeCase } from '../../support/text.js';
import { isJsonApiType, relationshipNames } from '../jsonapi-document.js';

/** A query parameter's name as it was sent: `page[size]` for `page.size`, and `ids` or `ids[]` for `ids.1`. */
export function parameterNames({ url = '' }: AnyRequest): (path: Path) => string {
  const names = [...new Set(new URLSearchParams(url.replace(/^[^?]*/, '')).keys())];
  const sent = names.map((name) => ({ name, steps: name.split('[').map((step) => step.replace(/\]$/, '')) }));
  return (path) => {
    let candidates = sent;
    const steps = path.map(String);
    for (let depth = 0; depth < path.length; depth++) {
      const whole = candidates.find(({ name, steps: { length } }) =>
        depth === 0 ? name === steps[0] : length === depth,
      );
      if (whole) return whole.name;
      if (typeof path[depth] === 'number') steps[depth] = sentIndex(candidates, depth, path[depth] as number);
      candidates = candidates.filter((candidate) => candidate.steps[depth] === steps[depth]);
    }
    return candidates.at(0)?.name ?? steps.map((step, depth) => (depth === 0 ? step : `[${step}]`)).join('');
  };
}

/** The indexes that were sent only order the items, so the second item may have come as `lines[7]`. */
function sentIndex(candidates: { steps: string[] }[], depth: number, position: number): string {
  const indexes = [...new Set(candidates.map(({ steps }) => steps[depth]))].sort((a, b) => Number(a) - Number(b));
  return indexes[0] === '' ? '' : (indexes[position] ?? String(position));
}

/** Where a DTO's field stands in the JSON:API document that it was read from. Any other body has it at its own path. */
export function pathInBody(path: Path, body: object, { headers }: AnyRequest): Path {
  if (!isJsonApiType(headers?.['content-type']) || path[0] === 'data') return path;
  const isInList = Array.isArray(valueAt(body, ['data'])) && /^\d+$/.test(String(path[0]));
  const start = isInList ? ['data', path[0]] : ['data'];
  const rest = isInList ? path.slice(1) : path;
  const resource = valueAt(body, start);
  if (!isRecord(resource)) return isInList ? start : path;
  if (rest.length === 0) return start;

  const key = String(rest[0]);
  if (key === 'id') return [...start, 'id'];
  const sent = relationshipsOf(resource);
  const relationship = relationshipNames(key)
    .map((name) => sent.get(name))
    .find(Boolean);
  return relationship === undefined ? [...start, 'attributes', ...rest] : [...start, 'relationships', relationship];
}

const relationships = new WeakMap<object, Map<string, string>>();

/** A resource's relationships by their names in snake case. Each of its errors asks for them. */
function relationshipsOf(resource: Dictionary): Map<string, string> {
  if (!relationships.has(resource)) {
    const names = isRecord(resource.relationships) ? Object.keys(resource.relationships) : [];
    relationships.set(resource, new Map(names.map((name) => [snakeCase(name), name])));
  }
  return relationships.get(resource)!;
}
