import { fitsPattern, patternSegments, segmentsOf } from '../routing/path-patterns.js';
import type { RouteTable, RouteTest } from '../routing/route-table.js';
import { takesBodyDto } from '../validation/parameters/targets.js';

interface Pattern {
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
export function bodyDtoTest(routes: RouteTable): RouteTest {
  let patterns: Pattern[] | undefined;
  return (method, path) => {
    patterns ??= patternsOf(routes);
    const given = segmentsOf(path, '/');
    const fitting = patterns.filter(
      (pattern) => (pattern.method === method || pattern.method === 'ALL') && fitsPattern(pattern.segments, given),
    );
    return fitting.length > 0 && fitting.every(({ rank, takesDto }) => takesDto || rank !== fitting[0].rank);
  };
}

function patternsOf(routes: RouteTable): Pattern[] {
  const patterns = routes.all.flatMap((route) =>
    route.paths.map(patternSegments).map((segments) => ({
      method: route.method,
      segments,
      rank: segments.map((segment) => (segment.includes('*') ? 2 : Number(segment.includes(':')))).join(''),
      takesDto: takesBodyDto(route),
    })),
  );
  return patterns.sort((a, b) => Number(a.rank > b.rank) - Number(a.rank < b.rank));
}
