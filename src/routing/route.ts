import type { ApplicationConfig } from '@nestjs/core';
import type { ControllerRef } from '../nest/container.js';
import {
  hostsOf,
  httpMethodOf,
  parametersOf,
  parameterTypesOf,
  pathsOf,
  pipesOf,
  successStatusOf,
  type Declaration,
  type Handler,
} from '../nest/route-metadata.js';
import type { Exchange } from '../platform/exchange.js';
import { readMetadata } from '../support/classes.js';

/** One route method of one controller. Most of it is read on first use, which keeps the boot of a large app short. */
export class Route {
  #paths?: string[];
  #hosts?: (string | RegExp)[];

  constructor(
    readonly controller: ControllerRef,
    private readonly methodName: string,
    readonly handler: Handler,
    private readonly config: ApplicationConfig,
  ) {}

  /** `SongsController.list` */
  get name(): string {
    return `${this.controller.type.name}.${this.methodName}`;
  }

  /** `GET`, or `ALL` */
  get method(): string {
    return httpMethodOf(this.handler);
  }

  /** Whole patterns, with the global prefix. */
  get paths(): string[] {
    return (this.#paths ??= pathsOf(this.controller, this.handler, this.config));
  }

  get hosts(): (string | RegExp)[] {
    return (this.#hosts ??= hostsOf(this.controller.type));
  }

  get successStatus(): number {
    return successStatusOf(this.handler);
  }

  get parameters(): Declaration[] {
    return parametersOf(this.controller.type, this.methodName);
  }

  /** False in a build without `emitDecoratorMetadata`. */
  get hasParameterTypes(): boolean {
    return !!parameterTypesOf(this.controller.type, this.methodName);
  }

  /** Its `@UsePipes`, as classes or instances. */
  get pipes(): { ofController: unknown[]; ofRoute: unknown[] } {
    return { ofController: pipesOf(this.controller.type), ofRoute: pipesOf(this.handler) };
  }

  /** What a decorator has said on the method, or else on its controller. */
  read<T>(key: string): T | undefined {
    return readMetadata<T>(key, this.handler) ?? readMetadata<T>(key, this.controller.type);
  }

  /** Whether one of its parameters is an `exchangeParameter` with this flag. */
  takes(flag: string): boolean {
    return !!readMetadata(flag, this.controller.type, this.methodName);
  }
}

/** What a feature does with a request that has reached a route. A route that needs none has none. */
export type EntryStep = (exchange: Exchange) => void;

/** Works something out once for each route, at its first use. Reading metadata is too slow for each request. */
export function perRoute<T>(compute: (route: Route) => T): (route: Route) => T {
  const results = new WeakMap<Route, { value: T }>();
  return (route) => {
    let result = results.get(route);
    if (!result) results.set(route, (result = { value: compute(route) }));
    return result.value;
  };
}
