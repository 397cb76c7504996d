import { StreamableFile } from '@nestjs/common';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Observable } from 'rxjs';
import { variantStep } from '../caching/variant.js';
import { isAnsweredAsFresh } from '../conditional/conditional-get.js';
import { formatStep, labelBody } from '../formats/route-formats.js';
import { withHints } from '../hints/hint-delivery.js';
import { Exchange } from '../platform/exchange.js';
import type { Fail } from '../platform/platform.js';
import { noteController } from '../rescue/controller-rescue.js';
import { noteRoute, routeOf } from '../routing/current-route.js';
import type { RouteTable } from '../routing/route-table.js';
import { perRoute, type EntryStep } from '../routing/route.js';
import { watchEvents, watchFile } from '../platform/stream-errors.js';
import type { Features } from './features.js';

/**
 * The way of a request, in the order of its methods. The steps in brackets are the platform's, Nest's and the app's:
 *
 *     arrive → [parser, middleware, router] → enter, read → [guards, interceptors] → validate → [handler] → leave
 *
 * Nest calls the validation pipe itself. Whatever is thrown on this way goes on in `ErrorWay`.
 */
export class RequestWay {
  constructor(
    private readonly routes: RouteTable,
    private readonly features: Features,
    private readonly fail: Fail,
  ) {}

  /** Before all else, and at least once for each request. */
  arrive(request: Pick<IncomingMessage, 'headers'>, response: ServerResponse): void {
    this.features.requestIds?.assign(request, response);
  }

  /** What runs once the router has chosen a handler, before any guard of the app. */
  entrance(controller: object, handler: { name: string }) {
    const route = this.routes.find(this.routes.classOf(controller), handler);
    if (!route) return undefined;
    let steps: EntryStep[] | undefined;
    return (request: unknown, response: unknown): void => {
      const exchange = Exchange.of(request, response);
      noteRoute(exchange, route);
      noteController(exchange, controller);
      for (const step of (steps ??= this.entrySteps(route))) step(exchange);
    };
  }

  private readonly entrySteps = perRoute((route) => {
    const { pathExtensions, versioning, validation } = this.features;
    const versionStep = versioning.step(route);
    const steps = [pathExtensions.step(route), versionStep, formatStep(route), variantStep(route, !!versionStep)];
    return [...steps, validation.readingStep(route)].filter((step) => step !== undefined);
  });

  /** The handler's result has passed all interceptors. Returns the body to send. */
  leave(response: unknown, body: unknown): unknown {
    const exchange = Exchange.find(response);
    const route = exchange && routeOf(exchange);
    if (!route || exchange.hasResponded) return body;

    exchange.restoreVary();
    if (body instanceof StreamableFile) {
      if (!this.features.nativeAnswers.keepsEverything(exchange)) watchFile(body, exchange, this.fail);
      return body;
    }
    if (isAnsweredAsFresh(exchange)) return undefined;
    labelBody(exchange, route, body);
    return withHints(exchange, body, this.features.localization);
  }

  /** The same step for an `@Sse` handler. Returns the events to send. */
  leaveAsEvents(response: unknown, events: Observable<unknown>): Observable<unknown> {
    const exchange = Exchange.find(response);
    if (!exchange || this.features.nativeAnswers.keepsBodies(exchange)) return events;
    return watchEvents(events, exchange, this.fail);
  }
}
