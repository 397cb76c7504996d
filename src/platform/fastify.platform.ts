import type { IncomingMessage, Server } from 'node:http';
import type { Dictionary } from '../support/objects.js';
import { Exchange, type AnyRequest, type FastifyReply } from './exchange.js';
import { notePlatformError, platformErrorOf } from './platform-error.js';
import type { AppOutline, Platform, RequestHooks } from './platform.js';
import { hasBody } from './request-body.js';

type FastifyRequest = AnyRequest & { raw: IncomingMessage };
type Done = () => void;
type View = (view: string, locals: Dictionary) => Promise<string>;

export interface FastifyApp {
  server: Server;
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
  constructor(
    private readonly app: FastifyApp,
    private readonly versionConstraint: unknown,
  ) {}

  attach({ onRequest, takesBodyDto, fail }: RequestHooks): void {
    this.app.addHook('onRequest', (request, reply, done) => {
      onRequest?.(request.raw, reply.raw);
      // Fastify refuses an empty body that is labelled JSON, where Express sees no body.
      if (isEmptyJson(request)) {
        const { method, path } = Exchange.of(request, reply);
        if (takesBodyDto(method, path)) delete request.raw.headers['content-type'];
      }
      done();
    });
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

  beforeRoutes({ onRequest }: RequestHooks, { isVersioned }: AppOutline): void {
    // CORS and middleware answer before the hook above, which in turn serves `inject()`.
    if (onRequest) this.app.server.prependListener('request', onRequest);
    // Nest installs its constraint only in an instance that it has made itself.
    if (isVersioned && !this.app.hasConstraintStrategy('version'))
      this.app.addConstraintStrategy(this.versionConstraint);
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

function isEmptyJson({ headers, method, raw }: FastifyRequest): boolean {
  return method !== 'GET' && !hasBody(raw) && /json/i.test(headers['content-type'] ?? '');
}
