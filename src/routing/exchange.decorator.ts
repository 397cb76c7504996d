import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { Exchange } from '../platform/exchange.js';
import { routeOf } from './current-route.js';

/** Makes a parameter decorator that reads from the exchange, and marks its method with `flag` for `Route.takes`. */
export function exchangeParameter(
  name: string,
  read: (exchange: Exchange) => unknown,
  flag?: string,
): ParameterDecorator {
  const factory = (_data: unknown, context: ExecutionContext) => {
    const exchange = Exchange.find(context.getArgByIndex(1));
    if (!exchange || !routeOf(exchange))
      throw new Error(`${name} works on HTTP routes of an app that imports ErrorsModule.forRoot().`);
    return read(exchange);
  };
  const mark: ParameterDecorator = (target, method) => Reflect.defineMetadata(flag, true, target.constructor, method!);
  return createParamDecorator(factory, flag ? [mark] : [])();
}
