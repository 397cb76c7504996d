import type { ModuleMiddleware, MountPoint } from '../nest/module-middleware.js';
import { fitsPattern, patternSegments, segmentsOf } from '../routing/path-patterns.js';
import type { RouteTest } from '../routing/route-table.js';

/** From the first segment that is more than a literal or a parameter. */
const OPEN_END = /(?:\{\/|\/[^/{]*(?:[(*?+]|\{(?!\/))).*/;

/** Whether a module's middleware may run for a request. In doubt it does. */
export function reachOf(middleware: ModuleMiddleware): RouteTest {
  const mounts = middleware.mounts();
  if (!mounts) return () => true;
  const included = mounts.included.map(({ method, pattern }) => {
    const fixed = pattern.replace(OPEN_END, '');
    // Middleware for all methods also runs below its path.
    const isPrefix = fixed !== pattern || (method === undefined && !pattern.endsWith('$'));
    return testFor({ method, pattern: isPrefix ? `${fixed.replace(/\/$/, '')}/*` : fixed.replace(/\$$/, '') });
  });
  const excluded = mounts.excluded.filter(({ pattern }) => !/[{(?+]/.test(pattern)).map(testFor);
  return (method, path) => included.some((fits) => fits(method, path)) && !excluded.some((fits) => fits(method, path));
}

function testFor(point: MountPoint): RouteTest {
  const segments = patternSegments(point.pattern);
  return (method, path) => (point.method ?? method) === method && fitsPattern(segments, segmentsOf(path, '/'));
}
