import { NotFoundException } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Dictionary } from '../support/objects.js';
import { withoutStack } from '../support/stack.js';
import { Exchange, type AnyRequest } from './exchange.js';
import { MiddlewareParsers, type MiddlewareStack } from './middleware-parsers.js';
import type { Middleware, Next } from './middleware.js';
import { notePlatformError } from './platform-error.js';
import type { AppOutline, Platform, RequestHooks, RouteAttempt } from './platform.js';

type ErrorMiddleware = (error: unknown, request: IncomingMessage, response: ServerResponse, next: Next) => void;

interface App {
  use(middleware: Middleware): void;
  use(middleware: ErrorMiddleware): void;
  /** The Express app that this one is mounted in. */
  parent?: unknown;
}

/** Several Nest apps may be started on one router, where each one's middleware sees the others' requests. */
const platformsByInstance = new WeakMap<App, MiddlewarePlatform<object>[]>();
const unknownRouteLayers = new WeakSet<object>();

/** A platform whose router is a list of middleware, as those of Express and `@nestjs/platform-node` are. */
export abstract class MiddlewarePlatform<Layer extends object> implements Platform {
  private readonly app: App;
  private readonly parsers: MiddlewareParsers<Layer>;
  /** Those of all apps on this instance, this one included. */
  private readonly sharers: MiddlewarePlatform<object>[];
  /** Where this app's middleware begins. */
  private firstPlace = 0;
  private outline?: AppOutline;
  /** With a slash at both ends. */
  private prefix = '/';
  private nestErrorHandler?: ErrorMiddleware;

  constructor(
    adapter: AbstractHttpAdapter,
    private readonly stack: MiddlewareStack<Layer>,
  ) {
    this.app = adapter.getInstance<App>();
    this.parsers = new MiddlewareParsers(adapter, stack);
    this.sharers = platformsByInstance.get(this.app) ?? [];
    platformsByInstance.set(this.app, this.sharers);
  }

  abstract renderView(exchange: Exchange, view: string, locals: Dictionary): Promise<string>;

  /** Only notes the place: with its first middleware, Express 4 fixes settings that main.ts has yet to make. */
  attach({ onRequest }: RequestHooks): void {
    if (onRequest) this.firstPlace = this.stack.layers().length;
  }

  beforeRoutes(hooks: RequestHooks, outline: AppOutline): void {
    if (outline.readsBodies) this.parsers.extend(hooks);
    if (hooks.onRequest) this.runFirst(hooks.onRequest);
    this.outline = outline;
    this.prefix = `/${outline.prefix}/`.replace(/\/+/g, '/').toLowerCase();
    this.sharers.push(this);
  }

  afterRoutes(): void {
    const noteError: ErrorMiddleware = (error, request, response, next) => {
      notePlatformError(Exchange.of(request, response), error);
      // The first app's error handler would take the errors of all, such as those of the body parser that they share.
      const owner = this.ownerOf(request);
      if (owner !== this && owner.nestErrorHandler) owner.nestErrorHandler(error, request, response, next);
      else next(error);
    };
    this.app.use(noteError);
  }

  afterErrorHandlers(): void {
    const functions = this.stack.layers().map((layer) => this.stack.functionOf(layer));
    this.nestErrorHandler = functions.findLast((handle) => handle?.length === 4) as ErrorMiddleware | undefined;
    if (this.nestErrorHandler && this.outline?.answersUnknown) this.takeUnknownRoutes(this.nestErrorHandler);
  }

  routeAttempt(request: AnyRequest): RouteAttempt | undefined {
    const { route } = request as { route?: { path: unknown; methods: Dictionary } };
    if (typeof route?.path !== 'string') return undefined;
    const methods = Object.keys(route.methods);
    return { path: route.path, method: methods.length > 1 || methods[0] === '_all' ? 'ALL' : methods[0].toUpperCase() };
  }

  private runFirst(onRequest: NonNullable<RequestHooks['onRequest']>): void {
    const requestId: Middleware = (request, response, next) => {
      if (this.ownerOf(request) === this) onRequest(request, response);
      next();
    };
    this.app.use(requestId);
    const layers = this.stack.layers();
    layers.splice(this.firstPlace, 0, layers.pop()!);
  }

  /** Nest 12's handler for unknown routes covers only the global prefix. This one takes what is left. */
  private takeUnknownRoutes(nestErrorHandler: ErrorMiddleware): void {
    const { app } = this;
    const lastLayer = () => this.stack.layers().at(-1)!;
    const unknownRoute: Middleware = (request, response, next) => {
      if (app.parent) return next();
      if (lastLayer() !== layer) {
        // Routes or another app were added after the boot. They come first.
        if (!unknownRouteLayers.has(lastLayer())) this.takeUnknownRoutes(nestErrorHandler);
        return next();
      }
      const { method, url, path } = Exchange.of(request, response);
      if (!this.sharers.some(({ outline }) => outline?.answersUnknown?.(path))) return next();
      const error = withoutStack(() => new NotFoundException(`Cannot ${method} ${url}`));
      const owner = this.ownerOf(request);
      const answer = (owner.outline?.answersUnknown?.(path) && owner.nestErrorHandler) || nestErrorHandler;
      answer(error, request, response, next);
    };
    app.use(unknownRoute);
    const layer = lastLayer();
    unknownRouteLayers.add(layer);
  }

  /** The app that has a route for a request, or else the longest prefix of its path, or else this one. */
  private ownerOf({ method = 'GET', url = '/' }: IncomingMessage): MiddlewarePlatform<object> {
    if (this.sharers.length < 2) return this;
    const [path] = url.toLowerCase().split(/[?#]/, 1);
    const byPrefix = this.sharers
      .filter(({ prefix }) => `${path}/`.startsWith(prefix))
      .sort((a, b) => b.prefix.length - a.prefix.length);
    return this.sharers.find(({ outline }) => outline?.hasRoute(method, path)) ?? byPrefix.at(0) ?? this;
  }
}
