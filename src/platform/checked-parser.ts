import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { EncodingCheck, type BodySyntax } from './body-encoding.js';
import type { Middleware } from './middleware.js';
import { hasBody } from './request-body.js';

const OTHER_CHARSET = /;\s*charset\s*=\s*"?(?!utf-?8\b)\w/i;

/**
 * The same parser, with a listener beside it that checks the bytes. Its `verify` option would show them too, but that
 * belongs to the app and to `rawBody`, and is fixed once the parser is made.
 */
export function withEncodingCheck(parse: Middleware, syntax: BodySyntax): Middleware {
  const checked: Middleware = (request, response, next) => {
    const type = request.headers['content-type'];
    if (!type || request.readableDidRead || !hasBody(request) || OTHER_CHARSET.test(type))
      return parse(request, response, next);

    let isDone = false;
    let check: EncodingCheck | undefined;
    const inflated = request.headers['content-encoding'] ? watchPipe(request) : undefined;
    parse(request, response, (error) => {
      isDone = true;
      inflated?.();
      if (!error) check?.finish(request, (request as { body?: unknown }).body);
      next(error);
    });
    // A parser passes on at once what is not its own. Otherwise no byte flows before the next tick.
    if (isDone) return;
    (inflated?.() ?? request).on('data', (chunk: Buffer | string) => {
      if (typeof chunk !== 'string') (check ??= new EncodingCheck(syntax)).add(chunk);
    });
  };
  // Nest knows a parser by its name.
  return Object.defineProperty(checked, 'name', { value: parse.name });
}

/** The result ends the watch, and gives the stream that the request has been piped to. */
function watchPipe(request: IncomingMessage): () => Readable | undefined {
  let target: unknown;
  const pipe = Reflect.get(request, 'pipe');
  request.pipe = (destination, options) => {
    target = destination;
    pipe.call(request, destination, options);
    return destination;
  };
  return () => {
    request.pipe = pipe;
    return target as Readable | undefined;
  };
}
