import { contentTypeOf } from '../formats/media-types.js';
import { render } from '../formats/render.js';
import { isUnknownRoute } from '../handling/classifier.js';
import type { ErrorContext, ErrorResponse } from '../handling/exceptions-app.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import type { RouteTable } from '../routing/route-table.js';
import { orUndefined } from '../support/objects.js';
import { debugPage } from './debug-page.js';
import { nearestRoutes } from './nearest-routes.js';

const PAGE_HEADERS = {
  'Content-Type': contentTypeOf('html'),
  'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
};

/** The debug page or its plain-text form, where one of them takes the place of the usual response. */
export function debugResponse(
  context: ErrorContext,
  exchange: Exchange,
  debugFormat: Settings['debugFormat'],
  routes: RouteTable,
): ErrorResponse | undefined {
  const { debug } = context.meta;
  if (!debug) return undefined;
  exchange.setHeader('Cache-Control', 'no-store');
  if (debugFormat === 'api' && context.format !== 'html') return undefined;
  if (debugFormat === 'default' && /XMLHttpRequest/i.test(exchange.header('x-requested-with') ?? ''))
    return render('text', context);

  const nearRoutes = orUndefined(() => isUnknownRoute(context.exception, exchange))
    ? nearestRoutes(routes.all, exchange.method, exchange.path)
    : [];
  return { headers: PAGE_HEADERS, body: debugPage(context, debug, exchange, nearRoutes) };
}
