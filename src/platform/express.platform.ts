import { NotFoundException } from '@nestjs/common';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Dictionary } from '../support/objects.js';
import { withoutStack } from '../support/stack.js';
import { Exchange, type AnyRequest } from './exchange.js';
import type { Platform, RequestHooks, RouteAttempt } from './platform.js';

type Next = (error?: unknown) => void;
type Middleware = (request: IncomingMessage, response: ServerResponse, next: Next) => void;
type ErrorMiddleware = (error: unknown, request: IncomingMessage, response: ServerResponse, next: Next) => void;

export interface ExpressApp {
  use(middleware: Middleware): void;
  use(middleware: ErrorMiddleware): void;
  router?: { stack: { name: string; handle: ErrorMiddleware }[] };
  parent?: unknown;
}

interface RenderingResponse {
  render(view: string, locals: Dictionary, done: (error: Error | null, html: string) => void): void;
}

export class ExpressPlatform implements Platform {
  constructor(private readonly app: ExpressApp) {}

  attach({ onRequest }: RequestHooks): void {
    if (!onRequest) return;
    this.app.use(function requestId(request: IncomingMessage, response: ServerResponse, next: Next) {
      onRequest(request, response);
      next();
    });
  }

  beforeRoutes(): void {}

  afterRoutes(): void {
    this.app.use(function noteError(error: unknown, request: IncomingMessage, response: ServerResponse, next: Next) {
      Exchange.of(request, response).platformError = error;
      next(error);
    });
  }

  /** Nest 12's handler for unknown routes covers only the global prefix. This one takes what is left. */
  afterErrorHandlers(): void {
    const { app } = this;
    const stack = app.router?.stack ?? [];
    const nestErrorHandler = stack.findLast((layer) => layer.handle.length === 4)?.handle;
    if (!nestErrorHandler) return;

    app.use(function unknownRoute(request: IncomingMessage, response: ServerResponse, next: Next) {
      if (app.parent) return next();
      if (stack.at(-1)?.name !== unknownRoute.name) {
        // Routes were added after the boot. They come first.
        app.use(unknownRoute);
        return next();
      }
      const { method, url } = Exchange.of(request, response);
      nestErrorHandler(
        withoutStack(() => new NotFoundException(`Cannot ${method} ${url}`)),
        request,
        response,
        next,
      );
    });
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
}
