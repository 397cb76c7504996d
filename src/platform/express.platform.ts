import { NotFoundException } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Dictionary } from '../support/objects.js';
import { withoutStack } from '../support/stack.js';
import { Exchange, type AnyRequest } from './exchange.js';
import { MiddlewareParsers, type Middleware, type Next } from './middleware-parsers.js';
import { notePlatformError } from './platform-error.js';
import type { AppOutline, Platform, RequestHooks, RouteAttempt } from './platform.js';

type ErrorMiddleware = (error: unknown, request: IncomingMessage, response: ServerResponse, next: Next) => void;

interface Layer {
  name: string;
  handle: Middleware & ErrorMiddleware;
}

export interface ExpressApp {
  use(middleware: Middleware): void;
  use(middleware: ErrorMiddleware): void;
  router?: { stack: Layer[] };
  parent?: unknown;
}

interface RenderingResponse {
  render(view: string, locals: Dictionary, done: (error: Error | null, html: string) => void): void;
}

/** Several Nest apps may be started on one Express instance, where each one's middleware sees the others' requests. */
const platformsByInstance = new WeakMap<ExpressApp, ExpressPlatform[]>();
const unknownRouteLayers = new WeakSet<Layer>();

export class ExpressPlatform implements Platform {
  private readonly app: ExpressApp;
  private readonly parsers: MiddlewareParsers<Layer>;
  /** Those of all apps on this instance, this one included. */
  private readonly sharers: ExpressPlatform[];
  private outline?: AppOutline;
  /** With a slash at both ends. */
  private prefix = '/';
  private nestErrorHandler?: ErrorMiddleware;

  constructor(adapter: AbstractHttpAdapter) {
    const app = (this.app = adapter.getInstance<ExpressApp>());
    this.parsers = new MiddlewareParsers(adapter, {
      layers: () => app.router?.stack ?? [],
      nameOf: (layer) => layer.name,
      copy: (layer, wrap) =>
        Object.create(layer, {
          name: { value: 'suffixedJsonParser' },
          handle: { value: wrap(layer.handle), writable: true },
        }) as Layer,
    });
    this.sharers = platformsByInstance.get(app) ?? [];
    platformsByInstance.set(app, this.sharers);
  }

  attach({ onRequest }: RequestHooks): void {
    if (!onRequest) return;
    const requestId: Middleware = (request, response, next) => {
      if (this.ownerOf(request) === this) onRequest(request, response);
      next();
    };
    this.app.use(requestId);
  }

  beforeRoutes(hooks: RequestHooks, outline: AppOutline): void {
    if (outline.readsBodies) this.parsers.extend(hooks);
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
    this.nestErrorHandler = this.app.router?.stack.findLast((layer) => layer.handle.length === 4)?.handle;
    if (this.nestErrorHandler && this.outline?.answersUnknownRoutes) this.takeUnknownRoutes(this.nestErrorHandler);
  }

  routeAttempt(request: AnyRequest): RouteAttempt | undefined {
    const { route } = request as { route?: { path: unknown; methods: Dictionary } };
    if (typeof route?.path !== 'string') return undefined;
    const methods = Object.keys(route.methods);
    return { path: route.path, method: methods.length > 1 || methods[0] === '_all' ? 'ALL' : methods[0].toUpperCase() };
  }

  renderView(exchange: Exchange, view: string, locals: Dictionary): Promise<string> {
    return new Promise((resolve, reject) => {
      (exchange.response as unknown as RenderingResponse).render(view, { ...locals }, (error, html) =>
        error ? reject(error) : resolve(html),
      );
    });
  }

  /** Nest 12's handler for unknown routes covers only the global prefix. This one takes what is left. */
  private takeUnknownRoutes(nestErrorHandler: ErrorMiddleware): void {
    const { app } = this;
    const lastLayer = () => app.router!.stack.at(-1)!;
    const unknownRoute: Middleware = (request, response, next) => {
      if (app.parent) return next();
      if (lastLayer() !== layer) {
        // Routes or another app were added after the boot. They come first.
        if (!unknownRouteLayers.has(lastLayer())) this.takeUnknownRoutes(nestErrorHandler);
        return next();
      }
      const { method, url } = Exchange.of(request, response);
      const error = withoutStack(() => new NotFoundException(`Cannot ${method} ${url}`));
      nestErrorHandler(error, request, response, next);
    };
    app.use(unknownRoute);
    const layer = lastLayer();
    unknownRouteLayers.add(layer);
  }

  /** The app that has a route for a request, or else the longest prefix of its path, or else this one. */
  private ownerOf({ method = 'GET', url = '/' }: IncomingMessage): ExpressPlatform {
    if (this.sharers.length < 2) return this;
    const [path] = url.toLowerCase().split(/[?#]/, 1);
    const byPrefix = this.sharers
      .filter(({ prefix }) => `${path}/`.startsWith(prefix))
      .sort((a, b) => b.prefix.length - a.prefix.length);
    return this.sharers.find(({ outline }) => outline?.hasRoute(method, path)) ?? byPrefix.at(0) ?? this;
  }
}
