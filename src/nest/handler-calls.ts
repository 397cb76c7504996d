import type { NestInterceptor } from '@nestjs/common';
import * as constants from '@nestjs/common/constants.js';
import * as paramtypes from '@nestjs/common/enums/route-paramtypes.enum.js';
import * as interceptors from '@nestjs/core/interceptors/interceptors-context-creator.js';
import { readMetadata, type Class } from '../support/classes.js';
import { exported, relyOnMembers, wrap } from './footing.js';
import { methodsOf, parametersOf, sendsEvents, viewOf, type Handler } from './route-metadata.js';

const RouteParamtypes = exported(paramtypes, 'RouteParamtypes');
const REDIRECT_METADATA = exported(constants, 'REDIRECT_METADATA');
const RESPONSE_PASSTHROUGH_METADATA = exported(constants, 'RESPONSE_PASSTHROUGH_METADATA');

relyOnMembers('RouteParamtypes', RouteParamtypes, ['RESPONSE', 'NEXT']);

const OUTERMOST_INTERCEPTOR = 'nestjs-rescue:outermost-interceptor';

type CreateInterceptors = (instance: object, handler: object, ...rest: unknown[]) => NestInterceptor[];

/**
 * Runs `around` between a handler and whatever calls it for a request, instrumentation included. They all call it with
 * `apply`. The handler stays the same function, by which guards may know it, and the app's own calls of it are untouched.
 */
export function aroundHandler(handler: Handler, around: (call: () => unknown) => unknown): void {
  const apply = (instance: unknown, args: unknown[] = []) => around(() => Reflect.apply(handler, instance, args));
  Object.defineProperty(handler, 'apply', { value: apply, configurable: true });
}

/** Puts an interceptor before all others of a handler, if it has any. A global one would slow down every route. */
export function aroundInterceptors(handler: Handler, interceptor: NestInterceptor): void {
  Reflect.defineMetadata(OUTERMOST_INTERCEPTOR, interceptor, handler);
  wrap<CreateInterceptors>(
    exported(interceptors, 'InterceptorsContextCreator').prototype,
    'InterceptorsContextCreator.create',
    (create) =>
      function (this: unknown, instance, handler, ...rest) {
        const others = create.call(this, instance, handler, ...rest);
        const outermost = others.length > 0 && readMetadata<NestInterceptor>(OUTERMOST_INTERCEPTOR, handler);
        return outermost ? [outermost, ...others] : others;
      },
  );
}

/** Whether Nest makes a page, a redirect or events of a handler's result, and so has no use for an empty one. */
export function needsResult(handler: Handler): boolean {
  return !!viewOf(handler) || sendsEvents(handler) || !!readMetadata(REDIRECT_METADATA, handler);
}

/** Whether Nest leaves the response to a handler, which has `@Res()` or `@Next()` without `passthrough`. */
export function respondsItself(controller: Class, handler: Handler): boolean {
  const [name] = methodsOf(controller).find(([, method]) => method === handler)!;
  const responding: unknown[] = [RouteParamtypes.RESPONSE, RouteParamtypes.NEXT];
  return (
    parametersOf(controller, name).some(({ type }) => responding.includes(type)) &&
    !readMetadata(RESPONSE_PASSTHROUGH_METADATA, controller, name)
  );
}
