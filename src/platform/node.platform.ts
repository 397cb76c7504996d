import type { AbstractHttpAdapter } from '@nestjs/core';
import { viewRendererOf } from '../nest/adapter.js';
import type { Dictionary } from '../support/objects.js';
import type { Exchange } from './exchange.js';
import type { Middleware } from './middleware.js';
import { MiddlewarePlatform } from './middleware.platform.js';

/** A run of routes is one layer, which has no function. */
interface Layer {
  handler?: Middleware;
}

/** `@nestjs/platform-node` */
export class NodePlatform extends MiddlewarePlatform<Layer> {
  constructor(private readonly adapter: AbstractHttpAdapter) {
    const router = adapter.getInstance<{ stack: Layer[] }>();
    super(adapter, {
      layers: () => router.stack,
      nameOf: (layer) => layer.handler?.name,
      functionOf: (layer) => layer.handler,
      setFunction: (layer, handler) => (layer.handler = handler),
      copy: (layer, handler) => ({ ...layer, handler }),
    });
  }

  renderView(exchange: Exchange, view: string, locals: Dictionary): Promise<string> {
    const views = viewRendererOf(this.adapter);
    if (!views.isConfigured()) throw new Error('@Render() needs a view engine: call app.setViewEngine().');
    return views.render(view, { ...(exchange.response as { locals?: Dictionary }).locals, ...locals });
  }
}
