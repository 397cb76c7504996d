import type { AbstractHttpAdapter } from '@nestjs/core';
import { RouterResponseController } from '@nestjs/core/router/router-response-controller.js';
import { isObservable, type Observable } from 'rxjs';
import { isThenable } from '../support/objects.js';
import { Exchange } from './exchange.js';

type Watcher = (events: Observable<unknown>, exchange: Exchange) => Observable<unknown>;
type Sse = (this: { applicationRef: object }, result: unknown, response: unknown, ...rest: unknown[]) => unknown;

const watchers = new WeakMap<object, Watcher>();
let isExtended = false;

/**
 * Passes the events of each `@Sse` handler through `watch`. An interceptor could do the same, but with one Nest sends
 * the headers before an async handler has settled, so that the handler could no longer refuse the request.
 */
export function interceptEventStreams(adapter: AbstractHttpAdapter, watch: Watcher): void {
  watchers.set(adapter, watch);
  if (isExtended) return;
  isExtended = true;
  const controller = RouterResponseController.prototype as unknown as { sse: Sse };
  const original = controller.sse;

  controller.sse = function (result, response, ...rest) {
    const watcher = watchers.get(this.applicationRef);
    const exchange = Exchange.find(response);
    if (!watcher || !exchange) return original.call(this, result, response, ...rest);
    const watched = (events: unknown) => (isObservable(events) ? watcher(events, exchange) : events);
    return original.call(this, isThenable(result) ? result.then(watched) : watched(result), response, ...rest);
  };
}
