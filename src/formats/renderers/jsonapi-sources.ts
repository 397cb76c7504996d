import type { Path } from '../../errors/entry.js';
import type { AnyRequest } from '../../platform/exchange.js';
import { groupBy, isRecord, valueAt, type Dictionary } from '../../support/objects.js';
import { isJsonApiType, relationshipNames, sentRelationship } from '../jsonapi-document.js';

/** The names in a query that begin with the same steps. */
interface Names {
  all: { name: string; steps: string[] }[];
  /** By their next step, which is `undefined` for a name that ends here. Sorted out once, as each error asks. */
  next?: Map<string | undefined, Names>;
  indexes?: (string | undefined)[];
}

/** A query parameter's name as it was sent: `page[size]` for `page.size`, and `ids` or `ids[]` for `ids.1`. */
export function parameterNames({ url = '' }: AnyRequest): (path: Path) => string {
  const sent = new Set(new URLSearchParams(url.replace(/^[^?]*/, '')).keys());
  const stepsOf = (name: string) => name.split('[').map((step) => step.replace(/\]$/, ''));
  const root: Names = { all: [...sent].map((name) => ({ name, steps: stepsOf(name) })) };
  return (path) => {
    const steps = path.map(String);
    if (sent.has(steps[0])) return steps[0];
    let names = root;
    for (let depth = 0; depth < path.length; depth++) {
      const next = (names.next ??= byStep(names, depth));
      const whole = next.get(undefined);
      if (whole) return whole.all[0].name;
      if (typeof path[depth] === 'number') steps[depth] = sentIndex(names, path[depth] as number);
      names = next.get(steps[depth]) ?? { all: [] };
    }
    return names.all.at(0)?.name ?? steps.map((step, depth) => (depth === 0 ? step : `[${step}]`)).join('');
  };
}

function byStep({ all }: Names, depth: number): Map<string | undefined, Names> {
  return new Map([...groupBy(all, ({ steps }) => [steps.at(depth)])].map(([step, all]) => [step, { all }]));
}

/** The indexes that were sent only order the items, so the second item may have come as `lines[7]`. */
function sentIndex(names: Names, position: number): string {
  const indexes = (names.indexes ??= [...names.next!.keys()].sort((a, b) => Number(a) - Number(b)));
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
    relationships.set(resource, new Map(names.map((name) => [sentRelationship(name), name])));
  }
  return relationships.get(resource)!;
}
