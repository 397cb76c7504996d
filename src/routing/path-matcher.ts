import type { AnyRequest } from '../platform/exchange.js';
import { matchesHost, segmentsOf } from './path-patterns.js';
import type { Route } from './route.js';

/** One pattern of a route that fits a path. */
export interface PathMatch {
  route: Route;
  pattern: string;
  /** How many characters of the path the pattern spells out. */
  exactness: number;
}

interface Shape extends PathMatch {
  /** For each segment, the literal texts around its parameters. A wildcard is `undefined`. */
  segments: (string[] | undefined)[];
}

const OPTIONAL_GROUP = /\{([^{}]*)\}/;
const PARAMETER = /:[\w$]+(?:\([^)]*\))?/g;

/**
 * Finds the routes for a path without the router, the most exact first. It builds no regular expression, so no path
 * makes it slow. It ignores letter case, and a parameter's own regular expression.
 */
export function pathMatcher(routes: readonly Route[]): (path: string) => PathMatch[] {
  const shapes = routes
    .flatMap((route) => route.paths.flatMap((pattern) => shapesOf(route, pattern)))
    .sort((a, b) => b.exactness - a.exactness);
  return (path) => {
    const given = segmentsOf(path, '/');
    return shapes.filter(({ segments }) => fits(segments, given));
  };
}

/** False only where no path fits both routes. */
export function mayOverlap(a: Route, b: Route): boolean {
  const [ofA, ofB] = [a, b].map((route) => route.paths.flatMap((pattern) => shapesOf(route, pattern)));
  return ofA.some((one) => ofB.some((other) => mayFitBoth(one.segments, other.segments)));
}

export function servesMethod(route: Route, method: string | undefined): boolean {
  return route.method === method || route.method === 'ALL' || (route.method === 'GET' && method === 'HEAD');
}

export function servesHost({ hosts }: Route, { hostname, headers }: AnyRequest): boolean {
  return (
    hosts.length === 0 || hosts.some((host) => matchesHost(host, hostname ?? headers.host?.replace(/:\d+$/, '') ?? ''))
  );
}

function shapesOf(route: Route, pattern: string): Shape[] {
  const plain = pattern.replace(PARAMETER, ':').replaceAll('/:?', '{/:}').replaceAll('(.*)', '*');
  return variantsOf(plain).map((variant) => {
    const segments = segmentsOf(variant || '/', '/').map((text) => (text.includes('*') ? undefined : text.split(':')));
    return { route, pattern, segments, exactness: segments.flat().join('').length };
  });
}

/** A pattern with and without each of its optional groups. */
function variantsOf(pattern: string): string[] {
  if (!OPTIONAL_GROUP.test(pattern)) return [pattern];
  return ['$1', ''].flatMap((content) => variantsOf(pattern.replace(OPTIONAL_GROUP, content)));
}

function fits(wanted: Shape['segments'], given: string[]): boolean {
  const wildcard = wanted.indexOf(undefined);
  if (wildcard < 0 ? given.length !== wanted.length : given.length < wanted.length) return false;
  // What follows a wildcard is counted from the end.
  const shift = given.length - wanted.length;
  return wanted.every((texts, i) => !texts || fitsSegment(texts, given[i > wildcard ? i + shift : i]));
}

function mayFitBoth(a: Shape['segments'], b: Shape['segments']): boolean {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    const [one, other] = [a[i], b[i]];
    if (!one || !other) return true;
    if (one.length === 1 && other.length === 1 && one[0] !== other[0]) return false;
  }
  return a.length === b.length;
}

function fitsSegment(texts: string[], segment: string): boolean {
  if (texts.length === 1) return segment === texts[0];
  if (!segment.startsWith(texts[0])) return false;
  let end = texts[0].length;
  for (const text of texts.slice(1, -1)) {
    const start = segment.indexOf(text, end + 1);
    if (start < 0) return false;
    end = start + text.length;
  }
  const last = texts.at(-1)!;
  return segment.length - last.length > end && segment.endsWith(last);
}
