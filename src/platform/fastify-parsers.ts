import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage } from 'node:http';
import { watchStockParsers } from '../nest/body-parsers.js';
import { isError } from '../support/objects.js';
import { EncodingCheck, type BodySyntax } from './body-encoding.js';
import { Exchange, type AnyRequest, type FastifyReply } from './exchange.js';
import type { RequestHooks } from './platform.js';
import { hasBody, noteRefusedBody, SUFFIXED_JSON } from './request-body.js';

type Request = AnyRequest & { raw: IncomingMessage; routeOptions: { schema?: { body?: { content?: unknown } } } };
type Proceed = (request: Request, reply: FastifyReply) => void;

interface Parser {
  asString: boolean;
  asBuffer: boolean;
  fn: (request: Request, body: string | Buffer, done: (error: unknown, value?: unknown) => void) => unknown;
}

/** Fastify's own table. Its public methods can neither find the parser for a type nor add one for some routes only. */
interface ParserTable {
  customParsers: Map<string, Parser>;
  getParser(type: string): Parser | undefined;
  run: (type: string, proceed: Proceed, request: Request, reply: FastifyReply) => void;
}

/** Makes Fastify read bodies as the other platforms do. A parser that the app has written keeps its types. */
export class FastifyParsers {
  private readonly table?: ParserTable;
  /** Those of Fastify and Nest, which know no `Content-Encoding`. */
  private readonly stock = new Set<Parser | undefined>();

  constructor(adapter: AbstractHttpAdapter) {
    const table = (this.table = hiddenMember<ParserTable>(adapter.getInstance(), 'fastify.contentTypeParser'));
    watchStockParsers(
      adapter,
      () => [...(table?.customParsers.values() ?? [])],
      (added) => added.forEach((parser) => this.stock.add(parser)),
    );
  }

  /** Call it once the app can add no more parsers. */
  extend({ takesBodyDto }: RequestHooks): void {
    const { table, stock } = this;
    if (!table) return;
    const jsonParser = table.customParsers.get('application/json');
    if (jsonParser?.asBuffer || jsonParser?.asString) jsonParser.fn = forgivingNoBody(jsonParser.fn);
    const formParser = table.customParsers.get('application/x-www-form-urlencoded');
    if (jsonParser && stock.has(jsonParser)) jsonParser.fn = checkingEncoding(jsonParser.fn, 'json');
    if (formParser && stock.has(formParser)) formParser.fn = checkingEncoding(formParser.fn, 'form');

    const run = table.run.bind(table);
    table.run = (type, proceed, request, reply) => {
      const isSuffixed = SUFFIXED_JSON.test(type);
      const isEmpty = !hasBody(request.raw) && /json/i.test(type);
      const isEncoded = isStillEncoded(request);
      if (!isSuffixed && !isEmpty && !isEncoded) return run(type, proceed, request, reply);

      const isForDto = takesBodyDto(Exchange.of(request, reply));
      const parser = table.getParser(type);
      if (isEmpty && (isForDto || !parser)) return proceed(request, reply);
      // A route schema for each media type would let one through that it does not list.
      const isAdopted = isSuffixed && !parser && isForDto && !request.routeOptions.schema?.body?.content;
      if (isEncoded && isForDto && stock.has(isAdopted ? jsonParser : parser)) return void reply.send(encodingError());
      if (isAdopted || parser || !isSuffixed)
        return run(isAdopted ? 'application/json' : type, proceed, request, reply);
      peek(request.raw, (hasBytes) => (hasBytes ? run(type, proceed, request, reply) : proceed(request, reply)));
    };
  }
}

/** Chunks and HTTP/2 frames can add up to nothing, which only the parser learns. It also sees the text that it refuses. */
function forgivingNoBody(parse: Parser['fn']): Parser['fn'] {
  return (request, body, done) =>
    parse(request, body, (error, value) => {
      if (!error) return done(error, value);
      const isRefusedAsEmpty =
        isError(error) && (error.code === 'FST_ERR_CTP_EMPTY_JSON_BODY' || error.name === 'SyntaxError');
      if (body.length === 0 && isRefusedAsEmpty) return done(null, undefined);
      noteRefusedBody(error, body);
      done(error);
    });
}

/** These parsers read UTF-8, whatever charset the request names. */
function checkingEncoding(parse: Parser['fn'], syntax: BodySyntax): Parser['fn'] {
  return (request, body, done) =>
    parse(request, body, (error, value) => {
      if (!error && typeof body !== 'string') {
        const check = new EncodingCheck(syntax);
        check.add(body);
        check.finish(request.raw, value);
      }
      done(error, value);
    });
}

/** A `preParsing` hook that decodes the body, such as that of @fastify/compress, puts another stream in its place. */
function isStillEncoded(request: Request): boolean {
  const encoding = request.raw.headers['content-encoding'];
  if (!encoding || encoding.toLowerCase() === 'identity' || !hasBody(request.raw)) return false;
  return (hiddenMember(request, 'fastify.RequestPayloadStream') ?? request.raw) === request.raw;
}

/** As the other platforms' parsers raise it. */
function encodingError(): Error {
  const members = { status: 415, statusCode: 415, expose: true, type: 'encoding.unsupported' };
  return Object.assign(new Error('content encoding unsupported'), members);
}

/** Waits for a body's first byte or its end. A client that hangs up before either has nobody left to answer. */
function peek(request: IncomingMessage, then: (hasBytes: boolean) => void): void {
  if (request.headers['content-length'] !== undefined || request.readableDidRead) return then(true);
  const settle = () => {
    request.off('readable', settle).off('end', settle);
    then(request.readableLength > 0);
  };
  request.on('readable', settle).on('end', settle);
}

function hiddenMember<T>(owner: object, description: string): T | undefined {
  const key = Object.getOwnPropertySymbols(owner).find((symbol) => symbol.description === description);
  return key && (Reflect.get(owner, key) as T);
}
