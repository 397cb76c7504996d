import type { DebugInfo, ErrorContext, ErrorResponse } from '../formats/error-context.js';
import { contentTypeOf } from '../formats/media-types.js';
import { render } from '../formats/render.js';
import type { Exchange } from '../platform/exchange.js';
import { isUnknownRoute } from '../routing/current-route.js';
import type { RouteTable } from '../routing/route-table.js';
import { attempt } from '../support/callbacks.js';
import { logger } from '../support/logger.js';
import { orUndefined } from '../support/objects.js';
import { debugInfo } from './debug-info.js';
import type { DebugSettings } from './debug.options.js';
import { debugPage } from './page/debug-page.js';
import { Masking } from './masking.js';
import { nearestRoutes } from './page/nearest-routes.js';

const PAGE_HEADERS = {
  'Content-Type': contentTypeOf('html'),
  'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
};

/** What an error's response shows of the app's insides, where the option `debug` lets it. */
export class Debugging {
  private readonly masking: Masking;

  constructor(
    private readonly settings: DebugSettings,
    private readonly routes: RouteTable,
  ) {
    this.masking = new Masking(settings.filterParameters);
  }

  warnIfOn(): void {
    if (this.settings.debug)
      logger.warn('debug is on: error responses show stack traces and source code. Keep it off in production.');
  }

  /** `meta.debug`, for a request that may see it. */
  infoFor(error: unknown, exchange: Exchange): DebugInfo | undefined {
    const { debug } = this.settings;
    const isOn = typeof debug === 'function' ? attempt('The debug option', () => debug(exchange.request)) : debug;
    return isOn === true ? debugInfo(error, exchange, this.masking) : undefined;
  }

  /** The debug page or its plain-text form, where one of them takes the place of the usual response. */
  responseFor(context: ErrorContext, exchange: Exchange): ErrorResponse | undefined {
    const { debug } = context.meta;
    if (!debug) return undefined;
    const { debugFormat, editorUrl } = this.settings;
    exchange.setHeader('Cache-Control', 'no-store');
    if (debugFormat === 'api' && context.format !== 'html') return undefined;
    if (debugFormat === 'default' && /XMLHttpRequest/i.test(exchange.header('x-requested-with') ?? ''))
      return render('text', context);

    const nearRoutes = orUndefined(() => isUnknownRoute(context.exception, exchange))
      ? nearestRoutes(this.routes.all, exchange.method, exchange.path)
      : [];
    return {
      headers: PAGE_HEADERS,
      body: debugPage(context, debug, exchange, { nearRoutes, masking: this.masking, editorUrl }),
    };
  }
}
