import { BaseExceptionFilter, type AbstractHttpAdapter } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { Exchange } from './exchange.js';
import { ExpressPlatform, type ExpressApp } from './express.platform.js';
import { FastifyPlatform, type FastifyApp } from './fastify.platform.js';
import type { Platform } from './platform.js';

export function platformOf(adapter: AbstractHttpAdapter): Platform {
  const type = adapter.getType();
  if (type === 'express') return new ExpressPlatform(adapter.getInstance<ExpressApp>());
  if (type === 'fastify')
    return new FastifyPlatform(adapter.getInstance<FastifyApp>(), Reflect.get(adapter, 'versionConstraint'));
  throw new Error(`nestjs-rescue runs on Express and Fastify, not on the "${type}" adapter.`);
}

/**
 * Passes each handler's result through `finish`, after all interceptors, serializers and caches.
 * A global interceptor could do the same, but would put every request of the app through an Observable.
 */
export function interceptReplies(
  adapter: AbstractHttpAdapter,
  finish: (exchange: Exchange, body: unknown) => unknown,
): void {
  const reply = adapter.reply.bind(adapter);
  adapter.reply = (response: unknown, body: unknown, status?: number): unknown => {
    const exchange = Exchange.find(response);
    const isFilterResponse = status !== undefined && status >= 400;
    return reply(
      response,
      exchange?.route && !exchange.hasResponded && !isFilterResponse ? finish(exchange, body) : body,
      status,
    );
  };
}

/** Answers as Nest does without this module. */
export function answerNatively(adapter: AbstractHttpAdapter, exchange: Exchange, error: unknown): void {
  const filter = new BaseExceptionFilter(adapter);
  const host = new ExecutionContextHost([exchange.request, exchange.response]);
  try {
    filter.catch(error, host);
  } catch (secondError) {
    // Such as a body that is no JSON. Nest's last error handler would get this one.
    filter.catch(secondError, host);
  }
}
