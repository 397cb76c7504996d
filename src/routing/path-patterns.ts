// With the old spellings `(.*)` and `+`, which Nest converts before the router sees them.
const WILDCARD = /\(\.\*\)|(?<=\/)\+(?=\/?$)|\{?\*[\w$]*\}?/g;
const PARAMETER = /:[\w$]+/g;

/** A pattern without the names of its parameters: `/songs/:id` and `/songs/:songId` are one route. */
export function shapeOf(pattern: string): string {
  return withoutTrailingSlash(pattern.replace(WILDCARD, '*').replace(PARAMETER, ':'));
}

/** Prepares a path's or a host's pattern for matching outside the router. Optional groups count as present. */
export function patternSegments(pattern: string): string[] {
  return segmentsOf(shapeOf(pattern).replace(/[{}]/g, ''), pattern.startsWith('/') ? '/' : '.');
}

export function segmentsOf(text: string, separator: string): string[] {
  return withoutTrailingSlash(text).toLowerCase().split(separator);
}

export function fitsPattern(wanted: readonly string[], given: readonly string[]): boolean {
  for (let i = 0; i < wanted.length; i++) {
    if (wanted[i].includes('*')) return true;
    if (wanted[i] !== given[i] && !(given[i] && wanted[i].includes(':'))) return false;
  }
  return wanted.length === given.length;
}

export function matchesHost(pattern: string | RegExp, host: string): boolean {
  return pattern instanceof RegExp
    ? host.search(pattern) >= 0
    : fitsPattern(patternSegments(pattern), segmentsOf(host, '.'));
}

function withoutTrailingSlash(path: string): string {
  return path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
}
