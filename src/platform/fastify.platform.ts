import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage, Server } from 'node:http';
import { versionConstraintOf } from '../nest/adapter.js';
import type { Dictionary } from '../support/objects.js';
import { Exchange, type AnyRequest, type FastifyReply } from './exchange.js';
import { FastifyParsers } from './fastify-parsers.js';
import { notePlatformError, platformErrorOf } from './platform-error.js';
import type { AppOutline, Platform, RequestHooks } from './platform.js';

type FastifyRequest = AnyRequest & { raw: IncomingMessage };
type Done = () => void;
type View = (view: string, locals: Dictionary) => Promise<string>;

export interface FastifyApp {
  server: Server;
  addHook(name: 'onReady', hook: (done: Done) => void): void;
  addHook(name: 'onRequest', hook: (request: FastifyRequest, reply: FastifyReply, done: Done) => void): void;
  addHook(
    name: 'onError' | 'onSend',
    hook: (request: FastifyRequest, reply: FastifyReply, value: unknown, done: Done) => void,
  ): void;
  hasConstraintStrategy(name: string): boolean;
  addConstraintStrategy(strategy: unknown): void;
  view?: View;
}

export class FastifyPlatform implements Platform {
  private readonly app: FastifyApp;
  private readonly parsers: FastifyParsers;

  constructor(private readonly adapter: AbstractHttpAdapter) {
    this.app = adapter.getInstance<FastifyApp>();
    this.parsers = new FastifyParsers(adapter);
  }

  attach({ onRequest, fail }: RequestHooks): void {
    if (onRequest) {
      this.app.addHook('onRequest', (request, reply, done) => {
        onRequest(request.raw, reply.raw);
        done();
      });
    }
    this.app.addHook('onError', (request, reply, error, done) => {
      const exchange = Exchange.of(request, reply);
      notePlatformError(exchange, error);
      exchange.sending &&= 'failed';
      done();
    });
    this.app.addHook('onSend', (request, reply, payload, done) => {
      const exchange = Exchange.of(request, reply);
      if (isLastResort(exchange)) {
        exchange.sending = 'failed';
        return fail(new Error(`An onSend hook failed: ${String(payload)}`), exchange);
      }
      exchange.sending = 'begun';
      done();
    });
  }

  beforeRoutes(hooks: RequestHooks, { isVersioned, readsBodies }: AppOutline): void {
    const { onRequest } = hooks;
    if (readsBodies) {
      this.app.addHook('onReady', (done) => {
        this.parsers.extend(hooks);
        done();
      });
    }
    // CORS and middleware answer before the hook above, which in turn serves `inject()`.
    if (onRequest) this.app.server.prependListener('request', onRequest);
    // Nest installs its constraint only in an instance that it has made itself.
    if (isVersioned && !this.app.hasConstraintStrategy('version'))
      this.app.addConstraintStrategy(versionConstraintOf(this.adapter));
  }

  afterRoutes(): void {}

  afterErrorHandlers(): void {}

  routeAttempt(): undefined {
    return undefined;
  }

  renderView(exchange: Exchange, view: string, locals: Dictionary): Promise<string> {
    const reply = exchange.response as { viewAsync?: View };
    const html = reply.viewAsync?.(view, locals) ?? this.app.view?.(view, locals);
    if (!html) throw new Error('@Render() needs a view engine: call app.setViewEngine().');
    return html;
  }
}

/** Nest's error handler has had its turn and a later hook has failed, so Fastify is sending that hook's message. */
function isLastResort(exchange: Exchange): boolean {
  return exchange.sending === 'begun' && exchange.isAnswered && platformErrorOf(exchange) !== undefined;
}
