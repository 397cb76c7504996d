import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';

/** Changes a request's URL, and tells whether it did. It may be called several times for one request. */
export type Rewrite = (request: IncomingMessage) => boolean;

interface Rerouting {
  addHook(
    name: 'onRequest',
    hook: (request: { raw: IncomingMessage }, reply: { raw: ServerResponse; hijack(): void }, done: () => void) => void,
  ): void;
  routing(request: IncomingMessage, response: ServerResponse): void;
}

const rewrites = new WeakMap<AbstractHttpAdapter, Rewrite | undefined>();

/**
 * Takes the first place among an app's middleware, before main.ts can. This serves the requests that do not come through
 * the app's own server, as under `inject()` or a serverless wrapper.
 */
export function reserveUrlRewriting(adapter: AbstractHttpAdapter): void {
  if (rewrites.has(adapter)) return;
  rewrites.set(adapter, undefined);
  const rewrite: Rewrite = (request) => !!rewrites.get(adapter)?.(request);
  if (adapter.getType() !== 'fastify') {
    adapter.use((request: IncomingMessage, _response: unknown, next: () => void) => {
      rewrite(request);
      next();
    });
    return;
  }
  // Fastify has chosen a route before its first hook, so the request starts over.
  const app = adapter.getInstance<Rerouting>();
  app.addHook('onRequest', (request, reply, done) => {
    if (!rewrite(request.raw)) return done();
    reply.hijack();
    app.routing(request.raw, reply.raw);
  });
}

/** Rewrites before all middleware, so that none which guards a path can be passed by another spelling of it. */
export function rewriteUrls(adapter: AbstractHttpAdapter, rewrite: Rewrite): void {
  rewrites.set(adapter, rewrite);
  (adapter.getHttpServer() as Server | undefined)?.prependListener('request', rewrite);
}
