const WILDCARD = /\{?\*[\w$]*\}?/g;
const PARAMETER = /:[\w$]+/g;

/** A pattern without the names of its parameters: `/songs/:id` and `/songs/:songId` are one route. */
export function shapeOf(pattern: string): string {
  return pattern
    .replace(WILDCARD, '*')
    .replace(PARAMETER, ':')
    .replace(/(?<=.)\/$/, '');
}

/** Matches a path or a host against a pattern, outside the router. Optional groups count as present. */
export function matchesPattern(pattern: string | RegExp, text: string): boolean {
  if (pattern instanceof RegExp) return text.search(pattern) >= 0;
  const separator = pattern.startsWith('/') ? '/' : '.';
  const wanted = shapeOf(pattern).replace(/[{}]/g, '').toLowerCase().split(separator);
  const given = text
    .toLowerCase()
    .replace(/(?<=.)\/$/, '')
    .split(separator);
  const wildcard = wanted.findIndex((segment) => segment.includes('*'));
  if (wildcard < 0 && wanted.length !== given.length) return false;
  return wanted
    .slice(0, wildcard < 0 ? undefined : wildcard)
    .every((segment, i) => segment === given[i] || (segment.includes(':') && !!given[i]));
}
