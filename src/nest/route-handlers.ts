import type { AbstractHttpAdapter } from '@nestjs/core';
import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';

type RouterHandler = (request: unknown, response: unknown, next: unknown) => unknown;

/** Asked once for each route, or for each request where the controller is request-scoped. */
export type EntranceFor = (
  controller: object,
  handler: { name: string },
) => ((request: unknown, response: unknown) => void) | undefined;

interface Context {
  applicationRef: object;
  create: (this: Context, instance: object, handler: { name: string }, ...rest: unknown[]) => RouterHandler;
}

const entrances = new WeakMap<object, EntranceFor>();
let isExtended = false;

/**
 * Runs a step before the guards of each route, whose errors go to that route's filters. A global guard could do the
 * same, but would cost every request two promises. Other apps in the process go straight through.
 */
export function beforeGuards(adapter: AbstractHttpAdapter, entranceFor: EntranceFor): void {
  entrances.set(adapter, entranceFor);
  if (isExtended) return;
  isExtended = true;
  const prototype = RouterExecutionContext.prototype as unknown as Context;
  const { create } = prototype;

  prototype.create = function (instance, handler, ...rest) {
    const run = create.call(this, instance, handler, ...rest);
    const enter = entrances.get(this.applicationRef)?.(instance, handler);
    if (!enter) return run;
    return (request, response, next) => {
      enter(request, response);
      return run(request, response, next);
    };
  };
}
