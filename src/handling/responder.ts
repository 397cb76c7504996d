import { debugInfo } from '../debug/debug-info.js';
import { debugResponse } from '../debug/debug-response.js';
import type { Failure } from '../errors/description.js';
import { toEntry } from '../errors/entry.js';
import { errorFormat } from '../formats/negotiation.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import type { RouteTable } from '../routing/route-table.js';
import { attempt } from '../support/callbacks.js';
import type { ErrorRoutes } from './error-routes.js';
import type { ErrorContext, ErrorMeta, ExceptionsApp } from './exceptions-app.js';
import type { Incident } from './incident.js';
import { publicResponse } from './public-exceptions-app.js';
import { clearSuccessHeaders, setHeaders, writeResponse } from './write-response.js';

/** From a classified error to the bytes: translates, asks the exceptions app, and writes. */
export class Responder {
  constructor(
    private readonly settings: Settings,
    private readonly routes: RouteTable,
    private readonly errorRoutes: ErrorRoutes,
    private readonly exceptionsApp: ExceptionsApp,
  ) {}

  /** Returns the status that was sent. */
  async respond(failure: Failure, incident: Incident, exchange: Exchange): Promise<number> {
    clearSuccessHeaders(exchange);
    setHeaders(exchange, failure.headers);
    exchange.vary('Accept');
    const context = this.contextOf(failure, incident, exchange);

    const debugging = debugResponse(context, exchange, this.settings.debugFormat, this.routes);
    const result =
      debugging ??
      (this.errorRoutes.isEmpty ? undefined : await this.errorRoutes.call(context, exchange)) ??
      (await this.exceptionsApp.call(context)) ??
      publicResponse(context, this.settings);
    if (exchange.hasResponded) return exchange.status;
    return writeResponse(exchange, result, failure.status, context.format);
  }

  private contextOf(
    { status, drafts, truncated }: Failure,
    { error, requestId }: Incident,
    exchange: Exchange,
  ): ErrorContext {
    const language = this.settings.languages.negotiate(exchange);
    const meta: ErrorMeta = exchange.hints ? { hints: exchange.hints.map((hint) => language.say(hint)) } : {};
    if (truncated) meta.truncated = true;
    if (status >= 500 && requestId) meta.requestId = requestId;
    if (this.isDebugging(exchange)) meta.debug = debugInfo(error, exchange);
    return {
      exception: error,
      status,
      errors: drafts.map((draft) => toEntry(draft, language)),
      meta,
      format: errorFormat(exchange, this.settings.defaultFormat),
      locale: language.locale,
      requestId,
      request: exchange.request,
    };
  }

  private isDebugging({ request }: Exchange): boolean {
    const { debug } = this.settings;
    return typeof debug === 'function' ? attempt('The debug option', () => debug(request)) === true : debug;
  }
}
