import type { AbstractHttpAdapter, ApplicationConfig } from '@nestjs/core';
import { Classifier } from './handling/classifier.js';
import { ErrorHandler } from './handling/error-handler.js';
import { ErrorRoutes } from './handling/error-routes.js';
import { ErrorsFilter } from './handling/errors.filter.js';
import type { ExceptionsApp } from './handling/exceptions-app.js';
import { warnOfHidingFilters } from './handling/hiding-filters.js';
import { NativeRoutes } from './handling/native-routes.js';
import type { Reporter } from './handling/reporters.js';
import { requestIdAssigner } from './handling/request-id.js';
import { Responder } from './handling/responder.js';
import { watchEvents } from './handling/stream-errors.js';
import type { Settings } from './options/settings.js';
import type { Exchange } from './platform/exchange.js';
import { interceptReplies, platformOf } from './platform/nest-adapter.js';
import type { Container } from './platform/nest-container.js';
import { interceptEventStreams } from './platform/nest-event-streams.js';
import { globalFilters } from './platform/nest-filters.js';
import type { Platform, RequestHooks } from './platform/platform.js';
import { RouteLifecycle } from './routing/route-lifecycle.js';
import { RouteTable, type RouteTest } from './routing/route-table.js';
import { RouteGuard } from './routing/route.guard.js';
import { logger } from './support/logger.js';
import { inspectRoutes } from './validation/boot/inspect-routes.js';
import { isBodyObject } from './validation/parameters/targets.js';
import { ErrorsValidationPipe } from './validation/parameters/validation.pipe.js';
import { VersionHeader } from './versioning/version-header.js';
import { VersionRouting } from './versioning/version-routing.js';

interface Running {
  routes: RouteTable;
  takesBodyDto: RouteTest;
  lifecycle: RouteLifecycle;
  versionRouting: VersionRouting;
  handler: ErrorHandler;
}

/** Wires the module into one app, step by step as Nest boots it. An app without an HTTP server takes only the first. */
export class HttpLayer {
  private readonly pipe: ErrorsValidationPipe;
  private readonly hooks: RequestHooks;
  private platform?: Platform;
  private running?: Running;

  /** Added this early, the filter is the app's last resort, and the guard and the pipe are its first. */
  constructor(
    private readonly settings: Settings,
    private readonly config: ApplicationConfig,
    private readonly container: Container,
  ) {
    this.pipe = new ErrorsValidationPipe(settings, config);
    config.addGlobalPipe(this.pipe);
    config.addGlobalGuard(new RouteGuard((exchange, controller, handler) => this.enter(exchange, controller, handler)));
    config.addGlobalFilter(new ErrorsFilter(this.fail));
    this.hooks = {
      onRequest: settings.requestIdHeader === undefined ? undefined : requestIdAssigner(settings.requestIdHeader),
      fail: this.fail,
      takesBodyDto: (method, path) => !!this.running?.takesBodyDto(method, path),
    };
  }

  attach(adapter: AbstractHttpAdapter): Platform {
    if (!this.platform) {
      this.platform = platformOf(adapter);
      this.platform.attach(this.hooks);
    }
    return this.platform;
  }

  /** By now main.ts has had its say: the prefix, the filters, the versioning. */
  beforeRoutes(adapter: AbstractHttpAdapter, exceptionsApp: ExceptionsApp, reporters: readonly Reporter[]): void {
    const { settings, config } = this;
    const platform = this.attach(adapter);
    const controllers = this.container.controllers();
    const routes = new RouteTable(controllers, config);
    const versionHeader = new VersionHeader(settings.versioning);
    const versionRouting = new VersionRouting(routes, versionHeader, platform);
    const native = new NativeRoutes(settings.nativeErrors, routes);
    const lifecycle = new RouteLifecycle(settings, routes, versionHeader, native);
    const responder = new Responder(settings, routes, new ErrorRoutes(controllers, platform), exceptionsApp);
    const handler = new ErrorHandler(settings, adapter, new Classifier(settings), responder, reporters, native);
    const takesBodyDto = routes.testFor((route) => settings.validates && route.targets.some(isBodyObject));
    this.running = { routes, takesBodyDto, lifecycle, versionRouting, handler };

    versionRouting.enable(config);
    platform.beforeRoutes(this.hooks, {
      prefix: config.getGlobalPrefix(),
      hasRoute: routes.testFor(() => true),
      isVersioned: versionRouting.isUsed,
      answersUnknownRoutes: !settings.nativeErrors,
    });
    interceptReplies(adapter, (exchange, body) => lifecycle.leave(exchange, body));
    interceptEventStreams(adapter, (events, exchange) =>
      native.keepsBodies(exchange) ? events : watchEvents(events, exchange),
    );

    warnOfHidingFilters(globalFilters(config));
    if (settings.validates) inspectRoutes(routes.all, config, this.pipe, settings.validation);
    if (settings.debug)
      logger.warn('debug is on: error responses show stack traces and source code. Keep it off in production.');
  }

  afterRoutes(): void {
    if (!this.running) return;
    // Better no boot than routes that silently go unvalidated.
    if (!this.pipe.isBound && this.running.routes.all.some((route) => !route.controller.isRequestScoped)) {
      throw new Error(
        'nestjs-rescue could not attach its pipe to the routes: this version of @nestjs/core is not supported.',
      );
    }
    this.running.versionRouting.afterRoutes();
    this.platform?.afterRoutes();
  }

  afterErrorHandlers(): void {
    if (this.running) this.platform?.afterErrorHandlers();
  }

  private enter(exchange: Exchange, controller: unknown, handler: { name: string }): void {
    const route = this.running?.routes.find(controller, handler);
    if (!route) return;
    exchange.fail = this.fail;
    this.running?.lifecycle.enter(exchange, route);
  }

  readonly fail = (error: unknown, exchange: Exchange): void => {
    this.hooks.onRequest?.(exchange.request, exchange.raw);
    if (!exchange.route) this.running?.lifecycle.failBeforeRoute(exchange);
    void this.running?.handler.handle(error, exchange);
  };
}
