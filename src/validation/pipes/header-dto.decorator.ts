import { createParamDecorator, type ExecutionContext, type Type } from '@nestjs/common';
import { parameterTypesOf } from '../../nest/route-metadata.js';
import type { AnyRequest } from '../../platform/exchange.js';
import type { Class } from '../../support/classes.js';
import { dtoPipe, withRules } from './dto.pipe.js';

const AllHeaders = createParamDecorator(
  (_data: unknown, context: ExecutionContext) => context.getArgByIndex<AnyRequest>(0).headers,
);

/**
 * Validates the request's headers as text, by property or `@Expose` name and in any letter case.
 * @param type By default the parameter's own.
 */
export function HeaderDto(type?: Type<object>): ParameterDecorator {
  return (target, method, index) => {
    const declared = type ?? parameterTypesOf(target.constructor as Class, method as string)?.[index];
    const place = `@HeaderDto() on ${target.constructor.name}.${String(method)}`;
    AllHeaders(dtoPipe({ type: withRules(place, declared), isHeaders: true }))(target, method, index);
  };
}
