import type { AbstractHttpAdapter } from '@nestjs/core';
import * as responseController from '@nestjs/core/router/router-response-controller.js';
import { isObservable, type Observable } from 'rxjs';
import { isThenable } from '../support/objects.js';
import { exported, wrap } from './footing.js';
import { StandInResponse } from './stand-in.js';

const RouterResponseController = exported(responseController, 'RouterResponseController');

type Watcher = (response: unknown, events: Observable<unknown>) => Observable<unknown>;
type Sse = (this: { applicationRef: object }, result: unknown, response: unknown, ...rest: unknown[]) => unknown;

const watchers = new WeakMap<object, Watcher>();

/**
 * Passes the events of each `@Sse` handler through `watch`. An interceptor could do the same, but with one Nest sends
 * the headers before an async handler has settled, so that the handler could no longer refuse the request.
 */
export function interceptEventStreams(adapter: AbstractHttpAdapter, watch: Watcher): void {
  watchers.set(adapter, watch);
  wrap<Sse>(
    RouterResponseController.prototype,
    'RouterResponseController.sse',
    (sse) =>
      function (result, response, ...rest) {
        const watcher = watchers.get(this.applicationRef);
        if (!watcher) return sse.call(this, result, response, ...rest);
        if (response instanceof StandInResponse) return response.receive(result);
        const watched = (events: unknown) => (isObservable(events) ? watcher(response, events) : events);
        return sse.call(this, isThenable(result) ? result.then(watched) : watched(result), response, ...rest);
      },
  );
}
