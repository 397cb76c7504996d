import { BaseExceptionFilter, type AbstractHttpAdapter } from '@nestjs/core';
import * as contextHost from '@nestjs/core/helpers/execution-context-host.js';
import { exported, lostFooting, relyOnMembers, wrap } from './footing.js';
import { StandInResponse } from './stand-in.js';

const ExecutionContextHost = exported(contextHost, 'ExecutionContextHost');

type Reply = (response: unknown, body: unknown, status?: number) => unknown;

/**
 * Passes each handler's result through `finish`, after all interceptors, serializers and caches.
 * A global interceptor could do the same, but would put every request of the app through an Observable.
 */
export function interceptReplies(
  adapter: AbstractHttpAdapter,
  finish: (response: unknown, body: unknown) => unknown,
): void {
  wrap<Reply>(adapter, 'HttpAdapter.reply', (reply) => (response, body, status) => {
    if (response instanceof StandInResponse) return response.receive(body);
    const isFilterResponse = status !== undefined && status >= 400;
    return reply.call(adapter, response, isFilterResponse ? body : finish(response, body), status);
  });
}

/** Answers as Nest does without this module. */
export function answerNatively(
  adapter: AbstractHttpAdapter,
  error: unknown,
  request: unknown,
  response: unknown,
): void {
  const filter = new BaseExceptionFilter(adapter);
  const host = new ExecutionContextHost([request, response]);
  try {
    filter.catch(error, host);
  } catch (secondError) {
    // Such as a body that is no JSON. Nest's last error handler would get this one.
    filter.catch(secondError, host);
  }
}

/** The constraint by which Nest's Fastify adapter routes versions. */
export function versionConstraintOf(adapter: AbstractHttpAdapter): unknown {
  return Reflect.get(adapter, 'versionConstraint') ?? lostFooting('FastifyAdapter.versionConstraint');
}

interface ViewRenderer {
  isConfigured(): boolean;
  render(view: string, locals: object): Promise<string>;
}

/** That of `@nestjs/platform-node`, whose public `render` also sends the page. */
export function viewRendererOf(adapter: AbstractHttpAdapter): ViewRenderer {
  const views: unknown = Reflect.get(adapter, 'views') ?? lostFooting('NodeAdapter.views');
  relyOnMembers('NodeAdapter.views', views, ['isConfigured', 'render']);
  return views as ViewRenderer;
}
