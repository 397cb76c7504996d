import type { AbstractHttpAdapter } from '@nestjs/core';
import { isHttpException } from '../errors/http-exception.js';
import { answerNatively } from '../nest/adapter.js';
import type { Exchange } from '../platform/exchange.js';
import { clearSuccessHeaders } from '../platform/headers.js';
import { routeOf } from '../routing/current-route.js';
import type { RouteTable, RouteTest } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import { isRecord } from '../support/objects.js';
import { declaredNativeErrors } from './native-errors.decorator.js';
import type { NativeErrorsSettings } from './native-errors.options.js';

/** Tells which requests have their errors left to Nest, and has Nest answer them. */
export class NativeAnswers {
  private readonly mayBeOptedIn: RouteTest;
  private readonly mayBeNative: RouteTest;

  constructor(
    private readonly settings: NativeErrorsSettings,
    routes: RouteTable,
    private readonly adapter: AbstractHttpAdapter,
  ) {
    this.mayBeOptedIn = routes.testFor((route) => declaredNativeErrors(route) === false);
    this.mayBeNative = routes.testFor((route) => declaredNativeErrors(route) !== false);
  }

  keepsBodies(exchange: Exchange): boolean {
    const route = routeOf(exchange);
    return route ? hasNativeErrors(route, this.settings) : this.keepsEverything(exchange);
  }

  /** The option promises clients no change at all, so Nest's headers and half-sent responses stay too. */
  keepsEverything(exchange: Exchange): boolean {
    if (!this.settings.isAppWide) return false;
    const route = routeOf(exchange);
    if (route) return hasNativeErrors(route, this.settings);
    const { method, path } = exchange;
    return !this.mayBeOptedIn(method, path) || this.mayBeNative(method, path);
  }

  /** Returns the status, which is 500 for a response that had begun. */
  answer(error: unknown, exchange: Exchange): number {
    const isLate = exchange.hasResponded;
    if (!this.keepsEverything(exchange)) clearSuccessHeaders(exchange);
    answerNatively(this.adapter, error, exchange.request, exchange.response);
    return isLate ? 500 : exchange.status;
  }
}

export function hasNativeErrors(route: Route, { isAppWide }: NativeErrorsSettings): boolean {
  return declaredNativeErrors(route) ?? isAppWide;
}

/** Terminus throws its report as the body of a 503. */
export function isHealthResult(error: unknown): boolean {
  const body = isHttpException(error) && error.getStatus() === 503 && error.getResponse();
  return isRecord(body) && ['error', 'shutting_down'].includes(body.status as string) && isRecord(body.details);
}
