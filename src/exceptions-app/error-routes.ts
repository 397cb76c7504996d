import type { ErrorContext, ErrorResponse } from '../formats/error-context.js';
import { contentTypeOf } from '../formats/media-types.js';
import type { ControllerRef } from '../nest/container.js';
import { isRouteMethod, methodsOf, viewOf } from '../nest/route-metadata.js';
import type { Exchange } from '../platform/exchange.js';
import type { Platform } from '../platform/platform.js';
import { readMetadata } from '../support/classes.js';
import { isRecord } from '../support/objects.js';
import { isErrorStatus } from '../support/statuses.js';
import { PASS, type ExceptionsAppFunction, type ExceptionsAppResult } from './exceptions-app.js';

const ERROR_ROUTE = 'nestjs-rescue:error-route';
const ANY = 'any status';

/** Makes a controller method the exceptions app for a status, a class of statuses, or all. No URL reaches it. */
export function ErrorRoute(status?: number | '4xx' | '5xx'): MethodDecorator {
  if (status !== undefined && status !== '4xx' && status !== '5xx' && !isErrorStatus(status)) {
    throw new TypeError(`@ErrorRoute(${String(status)}): give a status from 400 to 599, '4xx', '5xx' or nothing.`);
  }
  return (_target, _name, { value }) => {
    const method = value as object;
    Reflect.defineMetadata(
      ERROR_ROUTE,
      [...(readMetadata<string[]>(ERROR_ROUTE, method) ?? []), String(status ?? ANY)],
      method,
    );
  };
}

interface Target {
  controller: ControllerRef;
  methodName: string;
  view?: string;
}

/** The `@ErrorRoute` methods of one app. */
export class ErrorRoutes {
  private readonly targets = new Map<string, Target>();

  constructor(
    controllers: ControllerRef[],
    private readonly platform: Platform,
  ) {
    const seen = new Set<object>();
    for (const controller of controllers) {
      for (const [methodName, method] of methodsOf(controller.type)) {
        // A method that several controllers inherit is still one error route.
        if (!seen.has(method)) this.add({ controller, methodName, view: viewOf(method) }, method);
        seen.add(method);
      }
    }
  }

  get isEmpty(): boolean {
    return this.targets.size === 0;
  }

  /** Asks the most specific method first, and the next where that hands over. */
  async call(context: ErrorContext, exchange: Exchange): Promise<ExceptionsAppResult> {
    for (const key of [String(context.status), `${String(context.status)[0]}xx`, ANY]) {
      const target = this.targets.get(key);
      if (!target) continue;
      const controller = await target.controller.instanceFor(exchange.request);
      const result = await (controller[target.methodName] as ExceptionsAppFunction).call(controller, context);
      if (result) return target.view && result !== PASS ? this.render(target.view, result, exchange) : result;
    }
    return undefined;
  }

  private add(target: Target, method: object): void {
    const nameOf = ({ controller, methodName }: Target) => `${controller.type.name}.${methodName}`;
    for (const key of readMetadata<string[]>(ERROR_ROUTE, method) ?? []) {
      if (isRouteMethod(method))
        throw new Error(`${nameOf(target)} cannot be both an @ErrorRoute and a route with a URL.`);
      const rival = this.targets.get(key);
      if (rival) throw new Error(`${nameOf(rival)} and ${nameOf(target)} are both the @ErrorRoute for ${key}.`);
      this.targets.set(key, target);
    }
  }

  /** The view's variables are the result's `body`, or the result itself, as on any `@Render()` route. */
  private async render(view: string, result: Partial<ErrorResponse>, exchange: Exchange): Promise<ErrorResponse> {
    const { status, headers, body } = isRecord(result.body) ? result : { body: result };
    const html = await this.platform.renderView(exchange, view, body as Record<string, unknown>);
    return { status, headers: { 'Content-Type': contentTypeOf('html'), ...headers }, body: html };
  }
}
