import { sourceOf } from '../../nest/parameters.js';
import { logger } from '../../support/logger.js';
import { groupBy } from '../../support/objects.js';
import { targetAmong } from '../parameters/parameter-pipes.js';
import { hasRules } from '../plans/class-validator.js';
import { scalarTypeOf } from '../values/scalars.js';
import { placeOf, type DeclaredParameter } from '../parameters/declared-pipes.js';

const CAUSES = {
  noMetadata:
    'The build has emitted no decorator metadata, as esbuild and tsx never do. Build with tsc or SWC and emitDecoratorMetadata, or name each class with asDto(Dto).',
  erased:
    'TypeScript has erased the type, as it does for Partial<Dto>, an interface, a union and any. Name the class with asDto(Dto), or asDto(Dto, { partial: true }).',
  erasedItems: 'TypeScript has erased the type of the items. Name it with arrayOf(Dto).',
  noRules: 'The class has no class-validator rules. Give each of its properties one, if only @Allow().',
  headers: 'Nest runs no pipe on @Headers(). Use @HeaderDto().',
};

/** Lists the parameters that look validated and are not, in one warning or in the error that stops the boot. */
export function audit(parameters: readonly DeclaredParameter[], mode: boolean | 'raise'): void {
  if (!mode) return;
  const byCause = groupBy(parameters, (declared) => [causeOf(declared) ?? []].flat());
  if (byCause.size === 0) return;
  const lines = [...byCause].flatMap(([cause, all]) => [cause, ...all.map((declared) => `  - ${placeOf(declared)}`)]);
  const message = ['These parameters look validated and are not.', ...lines].join('\n');
  if (mode === 'raise') throw new Error(`nestjs-rescue: ${message}`);
  logger.warn(`${message}\nThe option validation: { audit: false } turns this warning off.`);
}

function causeOf({ route, parameter, pipes }: DeclaredParameter): string | undefined {
  const { metatype, data } = parameter;
  const source = sourceOf(parameter.type);
  if (source === 'header') return hasRules(metatype) ? CAUSES.headers : undefined;
  if ((source !== 'body' && source !== 'query') || targetAmong(parameter, pipes)) return undefined;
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
