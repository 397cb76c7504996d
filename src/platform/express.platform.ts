import type { AbstractHttpAdapter } from '@nestjs/core';
import type { Dictionary } from '../support/objects.js';
import type { Exchange } from './exchange.js';
import type { Middleware } from './middleware.js';
import { MiddlewarePlatform } from './middleware.platform.js';

interface Layer {
  name: string;
  handle: Middleware;
}

interface ExpressApp {
  router?: { stack: Layer[] };
  /** Express 4 has these two, and its `router` throws. */
  _router?: { stack: Layer[] };
  lazyrouter?: unknown;
}

interface RenderingResponse {
  render(view: string, locals: Dictionary, done: (error: Error | null, html: string) => void): void;
}

export class ExpressPlatform extends MiddlewarePlatform<Layer> {
  constructor(adapter: AbstractHttpAdapter) {
    const app = adapter.getInstance<ExpressApp>();
    super(adapter, {
      layers: () => (app.lazyrouter ? app._router : app.router)?.stack ?? [],
      nameOf: (layer) => layer.name,
      functionOf: (layer) => layer.handle,
      setFunction: (layer, handle) => (layer.handle = handle),
      copy: (layer, handle) => Object.assign(Object.create(layer) as Layer, { name: handle.name, handle }),
    });
  }

  renderView(exchange: Exchange, view: string, locals: Dictionary): Promise<string> {
    return new Promise((resolve, reject) => {
      (exchange.response as unknown as RenderingResponse).render(view, { ...locals }, (error, html) =>
        error ? reject(error) : resolve(html),
      );
    });
  }
}
