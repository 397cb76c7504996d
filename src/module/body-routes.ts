import type { RequestHooks } from '../platform/platform.js';
import type { PathMatch } from '../routing/path-matcher.js';
import { fitsPattern, patternSegments, segmentsOf } from '../routing/path-patterns.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import { takesBodyDto } from '../validation/parameters/targets.js';
import type { Versioning } from '../versioning/versioning.js';

interface Pattern extends PathMatch {
  method: string;
  segments: string[];
  /** Sorts a literal segment before a parameter, and that before a wildcard. */
  rank: string;
  takesDto: boolean;
}

/**
 * Tells before routing whether a request's handler takes its body as a DTO. The closest pattern decides, and all of its
 * handlers must agree: one that reads the stream itself would wait for ever for a body that has been parsed.
 */
export function bodyDtoTest(routes: RouteTable, { exists }: Versioning): RequestHooks['takesBodyDto'] {
  let patterns: Pattern[] | undefined;
  return ({ method, path, request }) => {
    patterns ??= patternsOf(routes);
    const given = segmentsOf(path, '/');
    const inAnyVersion = patterns.filter(
      (pattern) => (pattern.method === method || pattern.method === 'ALL') && fitsPattern(pattern.segments, given),
    );
    const inVersion = inAnyVersion.filter((pattern) => exists(pattern, request));
    // Otherwise the answer is to name the version, and not the body's type.
    const fitting = inVersion.length > 0 ? inVersion : inAnyVersion;
    return fitting.length > 0 && fitting.every(({ rank, takesDto }) => takesDto || rank !== fitting[0].rank);
  };
}

function patternsOf(routes: RouteTable): Pattern[] {
  const patterns = routes.all.flatMap((route) => route.paths.map((path) => patternOf(route, path)));
  return patterns.sort((a, b) => Number(a.rank > b.rank) - Number(a.rank < b.rank));
}

function patternOf(route: Route, pattern: string): Pattern {
  const segments = patternSegments(pattern);
  const rank = segments.map((segment) => (segment.includes('*') ? 2 : Number(segment.includes(':')))).join('');
  return { route, pattern, exactness: 0, method: route.method, segments, rank, takesDto: takesBodyDto(route) };
}
