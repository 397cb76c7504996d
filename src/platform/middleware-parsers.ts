import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { PassThrough } from 'node:stream';
import { watchStockParsers } from '../nest/body-parsers.js';
import { watchModuleMiddleware, type ModuleMiddleware } from '../nest/module-middleware.js';
import { orUndefined } from '../support/objects.js';
import type { BodySyntax } from './body-encoding.js';
import { withEncodingCheck } from './checked-parser.js';
import { Exchange } from './exchange.js';
import type { Middleware } from './middleware.js';
import type { RequestHooks } from './platform.js';
import { hasBody, SUFFIXED_JSON } from './request-body.js';

/** A router's list of middleware. */
export interface MiddlewareStack<Layer> {
  layers(): Layer[];
  nameOf(layer: Layer): string | undefined;
  functionOf(layer: Layer): Middleware | undefined;
  setFunction(layer: Layer, middleware: Middleware): void;
  /** A layer for the same paths, with another function. */
  copy(layer: Layer, middleware: Middleware): Layer;
}

interface ModuleParser {
  parse: Middleware;
  reaches: (method: string, path: string) => boolean;
}

const PARSER_NAMES = new Set<unknown>(['jsonParser', 'rawParser', 'textParser']);
const SYNTAXES = new Map<unknown, BodySyntax>([
  ['jsonParser', 'json'],
  ['urlencodedParser', 'form'],
]);

/**
 * Where parsers are middleware, the app's JSON parsers get a second turn at `application/*+json`, so that their limit
 * and `rawBody` apply. It comes after the app's other parsers, and before the middleware that may inspect the body.
 */
export class MiddlewareParsers<Layer> {
  private readonly stockSyntaxes = new Map<Layer, BodySyntax>();
  private readonly moduleMiddleware: readonly ModuleMiddleware[];

  constructor(
    adapter: AbstractHttpAdapter,
    private readonly stack: MiddlewareStack<Layer>,
  ) {
    this.moduleMiddleware = watchModuleMiddleware(adapter);
    watchStockParsers(
      adapter,
      () => stack.layers(),
      (added, type) => {
        // Of Nest's two default parsers, the first is for JSON.
        const isDefaultPair = type === undefined && added.length === 2;
        if (type === 'json' || isDefaultPair) this.stockSyntaxes.set(added[0], 'json');
        if (type === 'urlencoded' || isDefaultPair) this.stockSyntaxes.set(added.at(-1)!, 'form');
      },
    );
  }

  extend({ takesBodyDto, reachOf }: RequestHooks): void {
    const { stack } = this;
    const layers = stack.layers();
    const syntaxOf = (layer: Layer) => this.stockSyntaxes.get(layer) ?? SYNTAXES.get(stack.nameOf(layer));
    for (const layer of layers) {
      const syntax = syntaxOf(layer);
      if (syntax) stack.setFunction(layer, withEncodingCheck(stack.functionOf(layer)!, syntax));
    }
    const isJsonParser = (layer: Layer) => syntaxOf(layer) === 'json';
    const last = layers.findLastIndex((layer) => isJsonParser(layer) || PARSER_NAMES.has(stack.nameOf(layer)));
    let laterParsers: ModuleParser[] | undefined;
    const isWanted = (request: IncomingMessage, response: ServerResponse) => {
      const exchange = Exchange.of(request, response);
      const { method, path } = exchange;
      const takesBody = ({ parse, reaches }: ModuleParser) =>
        reaches(method, path) && takesType(parse, request, response);
      return takesBodyDto(exchange) && !(laterParsers ??= this.moduleParsers(reachOf)).some(takesBody);
    };
    const copies = layers
      .filter(isJsonParser)
      .map((layer) => stack.copy(layer, forSuffixedJson(stack.functionOf(layer)!, isWanted)));
    layers.splice(last + 1, 0, ...copies);
  }

  /** These run later, and would find the body gone. */
  private moduleParsers(reachOf: RequestHooks['reachOf']): ModuleParser[] {
    return this.moduleMiddleware.flatMap((middleware) =>
      middleware.functions
        .filter((item): item is Middleware => typeof item === 'function' && PARSER_NAMES.has(item.name))
        .map((parse) => ({ parse, reaches: reachOf(middleware) })),
    );
  }
}

/** Shows a parser a stand-in that it cannot decode. It passes that on at once only if the type is not its own. */
function takesType(parse: Middleware, { headers, method, url }: IncomingMessage, response: ServerResponse): boolean {
  const standIn = Object.assign(new PassThrough(), {
    method,
    url,
    headers: { ...headers, 'content-encoding': 'unknown' },
  });
  let isPassedOn = false;
  orUndefined(() => parse(standIn as unknown as IncomingMessage, response, (error) => (isPassedOn = !error)));
  return !isPassedOn;
}

function forSuffixedJson(
  parse: Middleware,
  isWanted: (request: IncomingMessage, response: ServerResponse) => boolean,
): Middleware {
  return (request, response, next) => {
    const { headers } = request;
    const type = headers['content-type'];
    if (!type || !SUFFIXED_JSON.test(type) || request.readableDidRead || !hasBody(request)) return next();
    if (!isWanted(request, response)) return next();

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
