import type { AbstractHttpAdapter, ApplicationConfig } from '@nestjs/core';
import { catchFreshEndings } from '../conditional/fresh-ending.js';
import type { ExceptionsApp } from '../exceptions-app/exceptions-app.js';
import { ErrorsFilter } from '../filters/errors.filter.js';
import { warnOfHidingFilters } from '../filters/hiding-filters.js';
import { interceptReplies } from '../nest/adapter.js';
import type { Container } from '../nest/container.js';
import { interceptEventStreams } from '../nest/event-streams.js';
import { globalFilters } from '../nest/filters.js';
import { rehearse } from '../nest/rehearsal.js';
import { beforeGuards } from '../nest/route-handlers.js';
import { muteStreamErrors } from '../nest/streaming-bodies.js';
import type { Fail, Platform, RequestHooks } from '../platform/platform.js';
import { platformOf } from '../platform/platforms.js';
import { hasWatchedFile } from '../platform/stream-errors.js';
import { RouteTable } from '../routing/route-table.js';
import { logger } from '../support/logger.js';
import { inspectRoutes } from '../validation/boot/inspect-routes.js';
import type { ErrorsValidationPipe } from '../validation/parameters/validation.pipe.js';
import { failRequests } from '../ways/http-outlet.js';
import { RequestWay } from '../ways/request-way.js';
import { createFeatures, validationPipeFor, type Features } from '../ways/features.js';
import type { Settings } from '../ways/settings.js';
import { bodyDtoTest } from './body-routes.js';
import { reachOf } from './middleware-reach.js';

interface Running {
  routes: RouteTable;
  features: Features;
  requestWay: RequestWay;
  fail: Fail;
  takesBodyDto: RequestHooks['takesBodyDto'];
}

// On the app's `ApplicationConfig`, so that the ES module and the CommonJS build find each other's.
const LAYER = Symbol.for('nestjs-rescue.http-layer');

/** Hooks the two ways into one app, step by step as Nest boots it. An app without an HTTP server takes only the first. */
export class HttpLayer {
  readonly fail: Fail = (error, exchange) => (this.leader ?? this.running)?.fail(error, exchange);

  /** The layer of the package's other build, where the app has imported that one first. This one then stays idle. */
  private readonly leader?: HttpLayer;
  private readonly pipe: ErrorsValidationPipe;
  private readonly hooks: RequestHooks;
  private platform?: Platform;
  private running?: Running;

  /** Added this early, the filter is the app's last resort, and the pipe is its first. */
  constructor(
    private readonly settings: Settings,
    private readonly config: ApplicationConfig,
    private readonly container: Container,
  ) {
    this.pipe = validationPipeFor(settings, config);
    this.hooks = {
      onRequest: settings.requestIds && ((request, response) => this.running?.requestWay.arrive(request, response)),
      fail: this.fail,
      reachOf,
      takesBodyDto: (exchange) => !!this.running?.takesBodyDto(exchange),
    };
    this.leader = Reflect.get(config, LAYER) as HttpLayer | undefined;
    if (this.leader) {
      logger.warn('ErrorsModule is imported more than once. Only the options of one import apply.');
      return;
    }
    Reflect.set(config, LAYER, this);
    config.addGlobalPipe(this.pipe);
    config.addGlobalFilter(new ErrorsFilter(this.fail));
  }

  get isIdle(): boolean {
    return !!this.leader;
  }

  attach(adapter: AbstractHttpAdapter): Platform | undefined {
    if (!this.platform && !this.leader) {
      this.platform = platformOf(adapter);
      this.platform.attach(this.hooks);
    }
    return this.platform;
  }

  /** By now main.ts has had its say: the prefix, the filters, the versioning. */
  async beforeRoutes(adapter: AbstractHttpAdapter, exceptionsApp: ExceptionsApp): Promise<void> {
    const { settings, config, container } = this;
    const platform = this.attach(adapter);
    if (!platform) return;
    const routes = new RouteTable(container.controllers(), config);
    const app = { adapter, config, platform, container, routes, exceptionsApp, validation: this.pipe };
    const features = await createFeatures(settings, app);
    const fail = failRequests(features);
    const requestWay = new RequestWay(routes, features, fail);
    const takesBodyDto = settings.validation.isOn ? bodyDtoTest(routes, features.versioning) : () => false;
    this.running = { routes, features, requestWay, fail, takesBodyDto };

    features.versioning.routing.enable(config);
    platform.beforeRoutes(this.hooks, {
      prefix: config.getGlobalPrefix(),
      hasRoute: routes.testFor(() => true),
      isVersioned: features.versioning.routing.isUsed,
      readsBodies: settings.validation.isOn || !settings.nativeErrors.isAppWide,
      answersUnknown: settings.nativeErrors.isAppWide ? features.wrongMethods?.isKnownPath : () => true,
    });
    catchFreshEndings(routes.all);
    beforeGuards(adapter, (controller, handler) => requestWay.entrance(controller, handler));
    interceptReplies(adapter, (response, body) => requestWay.leave(response, body));
    muteStreamErrors(hasWatchedFile);
    interceptEventStreams(adapter, (response, events) => requestWay.leaveAsEvents(response, events));

    warnOfHidingFilters(globalFilters(config));
    if (settings.validation.isOn) inspectRoutes(routes.all, config, this.pipe, settings.validation);
    features.debugging.warnIfOn();
  }

  async afterRoutes(adapter: AbstractHttpAdapter): Promise<void> {
    if (!this.running) return;
    await rehearse(adapter, this.config, this.running.routes.all);
    this.running.features.versioning.routing.afterRoutes();
    this.running.features.cacheInterceptors.afterRoutes();
    this.platform?.afterRoutes();
  }

  afterErrorHandlers(): void {
    if (this.running) this.platform?.afterErrorHandlers();
  }
}
