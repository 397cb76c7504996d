import { sourceOf } from '../../nest/parameters.js';
import { logger } from '../../support/logger.js';
import { targetAmong } from '../parameters/parameter-pipes.js';
import { hasRules } from '../plans/class-validator.js';
import { scalarTypeOf } from '../values/scalars.js';
import { placeOf, type DeclaredParameter } from '../parameters/declared-pipes.js';
import type { ValidationSettings } from '../validation.options.js';
import { trapsIn } from './dto-traps.js';
import { listed, type Finding } from './findings.js';

const CAUSES = {
  noMetadata:
    'The build has emitted no decorator metadata, as esbuild and tsx never do. Build with tsc or SWC and emitDecoratorMetadata, or name each class with asDto(Dto).',
  erased:
    'TypeScript has erased the type, as it does for Partial<Dto>, an interface, a union and any. Name the class with asDto(Dto), or asDto(Dto, { partial: true }).',
  erasedItems:
    'TypeScript has erased the type of the items. Name it with arrayOf(Dto), or with arrayOf(String), arrayOf(Number) or arrayOf(Boolean).',
  noRules: 'The class has no class-validator rules. Give each of its properties one, if only @Allow().',
  headers: 'Nest runs no pipe on @Headers(). Use @HeaderDto().',
};

/** Lists what is not validated as it looks, in warnings or in the error that stops the boot. */
export function audit(parameters: readonly DeclaredParameter[], settings: ValidationSettings): void {
  if (!settings.audit) return;
  const raises = settings.audit === 'raise';
  const unchecked = parameters.flatMap((declared): Finding[] => {
    const cause = causeOf(declared);
    return cause ? [[cause, placeOf(declared)]] : [];
  });
  report('These parameters look validated and are not.', unchecked, raises);
  report('These DTOs do not work as they read.', trapsIn(parameters, settings.providerOf), raises && settings.strict);
}

function report(title: string, findings: Finding[], raises: boolean): void {
  if (findings.length === 0) return;
  const message = listed(title, findings);
  if (raises) throw new Error(`nestjs-rescue: ${message}`);
  logger.warn(`${message}\nThe option validation: { audit: false } turns this warning off.`);
}

function causeOf({ route, parameter, pipes }: DeclaredParameter): string | undefined {
  const { metatype, data } = parameter;
  const source = sourceOf(parameter.type);
  if (source === 'header') return hasRules(metatype) ? CAUSES.headers : undefined;
  if ((source !== 'body' && source !== 'query') || hasRules(metatype) || targetAmong(parameter, pipes))
    return undefined;
  // A pipe that is written on the route is there for its parameters.
  if (
    pipes.some(
      ({ scope, forClasses, forSchemas }) => scope === 'parameter' || (scope === 'route' && !forClasses && !forSchemas),
    )
  )
    return undefined;

  if (!route.hasParameterTypes) return CAUSES.noMetadata;
  // `string | undefined` is erased too, and one value of a query string is seldom meant to be a DTO.
  if (metatype === Object || metatype === undefined) return source === 'query' && data ? undefined : CAUSES.erased;
  if (metatype === Array) return CAUSES.erasedItems;
  return scalarTypeOf(metatype) || metatype === Buffer ? undefined : CAUSES.noRules;
}
