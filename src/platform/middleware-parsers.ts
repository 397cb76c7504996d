import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { watchStockParsers } from '../nest/body-parsers.js';
import { Exchange } from './exchange.js';
import type { RequestHooks } from './platform.js';
import { hasBody, SUFFIXED_JSON } from './request-body.js';

export type Next = (error?: unknown) => void;
export type Middleware = (request: IncomingMessage, response: ServerResponse, next: Next) => void;

/** A router's list of middleware. */
export interface MiddlewareStack<Layer> {
  layers(): Layer[];
  nameOf(layer: Layer): string | undefined;
  /** A layer for the same paths, with its function wrapped. */
  copy(layer: Layer, wrap: (middleware: Middleware) => Middleware): Layer;
}

const PARSER_NAMES = new Set<unknown>(['jsonParser', 'rawParser', 'textParser']);

/**
 * Where parsers are middleware, the app's JSON parsers get a second turn at `application/*+json`, so that their limit
 * and `rawBody` apply. It comes after the app's other parsers, and before the middleware that may inspect the body.
 */
export class MiddlewareParsers<Layer> {
  private readonly stockJsonParsers = new Set<Layer>();

  constructor(
    adapter: AbstractHttpAdapter,
    private readonly stack: MiddlewareStack<Layer>,
  ) {
    watchStockParsers(
      adapter,
      () => stack.layers(),
      (added, type) => {
        // Of Nest's two default parsers, the first is for JSON.
        if (type === 'json' || (type === undefined && added.length === 2)) this.stockJsonParsers.add(added[0]);
      },
    );
  }

  extend({ takesBodyDto }: RequestHooks): void {
    const { stack } = this;
    const layers = stack.layers();
    const isJsonParser = (layer: Layer) => this.stockJsonParsers.has(layer) || stack.nameOf(layer) === 'jsonParser';
    const last = layers.findLastIndex((layer) => isJsonParser(layer) || PARSER_NAMES.has(stack.nameOf(layer)));
    const copies = layers
      .filter(isJsonParser)
      .map((layer) => stack.copy(layer, (parse) => forSuffixedJson(parse, takesBodyDto)));
    layers.splice(last + 1, 0, ...copies);
  }
}

function forSuffixedJson(parse: Middleware, takesBodyDto: RequestHooks['takesBodyDto']): Middleware {
  return (request, response, next) => {
    const { headers } = request;
    const type = headers['content-type'];
    if (!type || !SUFFIXED_JSON.test(type) || request.readableDidRead || !hasBody(request)) return next();
    const { method, path } = Exchange.of(request, response);
    if (!takesBodyDto(method, path)) return next();

    // A parser reads the type before it waits for the body, so nothing else sees this label.
    const restore = () => (headers['content-type'] = type);
    headers['content-type'] = type.replace(SUFFIXED_JSON, 'application/json');
    try {
      parse(request, response, (error) => {
        restore();
        next(error);
      });
    } finally {
      restore();
    }
  };
}
