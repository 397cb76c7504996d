import type { ArgumentsHost } from '@nestjs/common';
import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeader, ServerResponse } from 'node:http';
import vary from 'vary';
import { isObject } from '../support/objects.js';
import { percentEncode } from '../support/text.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- so that a callback may declare its platform's own type */
/** Express's `Request`, `FastifyRequest` or `NodeRequest`. For an error in Fastify middleware, Node's own. */
export type PlatformRequest = any;
/** Express's `Response`, `FastifyReply` or `NodeResponse`. */
export type PlatformResponse = any;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** What the platforms' requests have in common. */
export interface AnyRequest {
  headers: IncomingHttpHeaders;
  method?: string;
  url?: string;
  originalUrl?: string;
  protocol?: string;
  host?: string;
  hostname?: string;
  body?: unknown;
  query?: unknown;
  params?: unknown;
  raw?: IncomingMessage;
  app?: { get(setting: 'trust proxy fn'): ((address: string | undefined, hop: number) => boolean) | undefined };
}

export interface FastifyReply {
  raw: ServerResponse;
  sent: boolean;
  code(status: number): unknown;
  header(name: string, value: unknown): unknown;
  getHeader(name: string): OutgoingHttpHeader | undefined;
  getHeaders(): Record<string, OutgoingHttpHeader | undefined>;
  removeHeader(name: string): unknown;
  getSerializationFunction(status: string): unknown;
  serializer(serialize: null): unknown;
  hijack(): unknown;
  send(payload?: unknown): unknown;
}

export type Payload = string | Buffer;

// Shared by the ES module and the CommonJS build, whose decorators may meet in one app.
const EXCHANGE = Symbol.for('nestjs-rescue.exchange');

let replyHeaders: symbol | undefined;

type Carrier = ServerResponse & { [EXCHANGE]?: Exchange };

/** One request with its response, the same on every platform. A feature keeps its own state in a `slot`. */
export class Exchange {
  /** Fastify's `onSend` hooks may be asynchronous: a response can be on its way before a byte is written. */
  sending?: 'begun' | 'failed';
  /** This module has handed the platform a response. */
  isAnswered = false;

  private varies?: string;

  private constructor(
    public request: AnyRequest,
    readonly raw: ServerResponse,
    private reply?: FastifyReply,
  ) {}

  static of(request: unknown, response: unknown): Exchange {
    const raw = rawOf(response);
    const reply = raw === response ? undefined : (response as FastifyReply);
    const exchange = (raw[EXCHANGE] ??= new Exchange(request as AnyRequest, raw, reply));
    // Fastify middleware knows only Node's objects. A later step knows more.
    if (reply && !exchange.reply) Object.assign(exchange, { request, reply });
    return exchange;
  }

  static find(response: unknown): Exchange | undefined {
    return isObject(response) ? rawOf(response)[EXCHANGE] : undefined;
  }

  /** `undefined` on other transports. Some libraries run theirs as type `http`, with arguments that are no response. */
  static ofHost(host: ArgumentsHost): Exchange | undefined {
    const [request, response] = host.getArgs<unknown[]>();
    const isHttp = host.getType() === 'http' && isObject(response) && typeof rawOf(response).writeHead === 'function';
    return isHttp ? Exchange.of(request, response) : undefined;
  }

  get response(): ServerResponse | FastifyReply {
    return this.reply ?? this.raw;
  }

  get method(): string {
    return this.request.method ?? 'GET';
  }

  get url(): string {
    return this.request.originalUrl ?? this.request.url ?? '/';
  }

  /** The URL without its query string. */
  get path(): string {
    const { url } = this;
    const end = url.search(/[?#]/);
    return end < 0 ? url : url.slice(0, end);
  }

  /** As the client has addressed it, with the port. It heeds the proxies that the app trusts. */
  get origin(): string {
    const { request } = this;
    if (request.raw) return `${request.protocol}://${request.host}`;
    // `host` has no port in Express 4, and @nestjs/platform-node has none.
    const isTrusted = request.app?.get('trust proxy fn')?.(this.raw.req.socket.remoteAddress, 0);
    const forwarded = isTrusted && this.header('x-forwarded-host')?.split(',', 1)[0].trim();
    return `${request.protocol}://${forwarded || this.header('host')}`;
  }

  get status(): number {
    return this.raw.statusCode;
  }

  set status(status: number) {
    if (this.reply) this.reply.code(status);
    else this.raw.statusCode = status;
  }

  get hasResponded(): boolean {
    return this.raw.headersSent || this.raw.writableEnded || this.sending === 'begun';
  }

  /** The client has hung up before the end of its request. */
  get isAborted(): boolean {
    const { complete, aborted } = this.raw.req;
    return aborted && (!complete || this.raw.req.httpVersionMajor > 1);
  }

  /** A Fastify response schema drops the members that it does not list. */
  get hasResponseSchema(): boolean {
    const status = String(this.status);
    return [status, `${status[0]}xx`, 'default'].some((key) => this.reply?.getSerializationFunction(key));
  }

  /** Of the response, in lower case. */
  get headerNames(): string[] {
    const { reply, raw } = this;
    if (!reply) return raw.getHeaderNames();
    // `getHeaders()` copies Node's headers and Fastify's own into one object, which takes several times as long.
    replyHeaders ??= Object.getOwnPropertySymbols(reply).find(
      ({ description }) => description === 'fastify.reply.headers',
    );
    const own = replyHeaders && (Reflect.get(reply, replyHeaders) as object | undefined);
    return own ? [...raw.getHeaderNames(), ...Object.keys(own)] : Object.keys(reply.getHeaders());
  }

  /** A header of the request, by its name in lower case. */
  header(name: string): string | undefined {
    const value = this.request.headers[name];
    return Array.isArray(value) ? value.join(', ') : value;
  }

  getHeader(name: string): string | undefined {
    const value = this.response.getHeader(name);
    return Array.isArray(value) ? value.join(', ') : value?.toString();
  }

  /** Sets a header of the response. What a header cannot hold, such as a line break, is percent-encoded. */
  setHeader(name: string, value: string | number | readonly string[]): void {
    const safe = typeof value === 'object' ? value.map(headerValue) : headerValue(value);
    const lowerName = name.toLowerCase();
    if (lowerName === 'vary') for (const field of [safe].flat()) this.vary(field);
    else if (lowerName === 'set-cookie') this.addCookies([safe].flat());
    else this.writeHeader(name, safe);
  }

  removeHeader(name: string): void {
    this.reply?.removeHeader(name);
    this.raw.removeHeader(name);
  }

  vary(field: string): void {
    this.varyWhenSent(field);
    this.restoreVary();
  }

  varyWhenSent(field: string): void {
    this.varies = this.varies ? vary.append(this.varies, field) : field;
  }

  /** Puts back what a handler's own `Vary` has overwritten. */
  restoreVary(): void {
    const current = this.varies && this.getHeader('vary');
    if (this.varies && current !== this.varies)
      this.writeHeader('Vary', current ? vary.append(current, this.varies) : this.varies);
  }

  /** @param type A `Content-Type` of this package's own, which needs no check. */
  send(status: number, body?: Payload, type?: string): void {
    this.isAnswered = true;
    this.restoreVary();
    if (type) this.writeHeader('Content-Type', type);
    this.status = status;
    if (!this.reply || this.sending || this.reply.sent) return this.sendDirectly(body);
    // Fastify would pass a string through the handler's serializer, and give its type a charset, which JSON:API forbids.
    this.reply.serializer(null);
    const hasCharset = (type ?? this.getHeader('content-type'))?.includes('charset=');
    this.reply.send(typeof body === 'string' && !hasCharset ? Buffer.from(body) : body);
  }

  /** Ends the connection so that a partial body never passes for a whole one. */
  cut(): void {
    if (this.raw.writableEnded || (this.sending === 'begun' && !this.raw.headersSent)) return;
    this.raw.uncork?.();
    const { socket } = this.raw;
    this.raw.destroy();
    if (socket && socket.destroyed === undefined) setImmediate(failWithoutConnection, this.raw);
  }

  /** On Fastify this skips the `onSend` hooks: one that has failed would fail again, and Fastify show its message. */
  private sendDirectly(body?: Payload): void {
    for (const [name, value] of Object.entries(this.reply?.getHeaders() ?? {})) {
      if (value !== undefined)
        this.raw.setHeader(name, Array.isArray(value) ? value.map(headerValue) : headerValue(value));
    }
    this.reply?.hijack();
    if (this.status !== 204 && this.status !== 304) this.raw.setHeader('Content-Length', Buffer.byteLength(body ?? ''));
    this.raw.end(this.method === 'HEAD' ? undefined : body);
  }

  private addCookies(cookies: string[]): void {
    const all = [this.response.getHeader('Set-Cookie') ?? [], cookies].flat().map(String);
    this.removeHeader('Set-Cookie');
    this.writeHeader('Set-Cookie', all);
  }

  private writeHeader(name: string, value: string | string[]): void {
    // What is being sent goes out with Fastify's own headers.
    if (this.reply && this.isAnswered && !this.sending) return void this.reply.header(name, value);
    // Node checks the name, and a handler may write there. Fastify's own headers win, and it adds only to its own lists.
    this.raw.setHeader(name, value);
    if (Array.isArray(value) || this.reply?.getHeader(name) !== value) this.reply?.header(name, value);
  }
}

/** A Lambda adapter has a stand-in for the socket that cannot be destroyed, and waits for the response to fail or end. */
function failWithoutConnection(raw: ServerResponse): void {
  if (raw.writableEnded) return;
  if (raw.listenerCount('error') > 0) raw.emit('error', new Error('The response has failed after its first bytes.'));
  raw.statusCode = 500;
  raw.end();
}

function rawOf(response: unknown): Carrier {
  return (response as Partial<FastifyReply>).raw ?? (response as ServerResponse);
}

const NOT_IN_HEADER = /[^\t\x20-\x7e]+/g;

function headerValue(value: string | number): string {
  const text = String(value);
  return text.search(NOT_IN_HEADER) < 0 ? text : text.replace(NOT_IN_HEADER, percentEncode);
}
