import type { PipeTransform } from '@nestjs/common';
import { readValidatingPipe, type ValidatingPipe } from '../../nest/validating-pipes.js';
import { presence } from '../../support/objects.js';
import { ErrorsMapper } from '../mapper/errors-mapper.js';
import type { PlanOptions } from '../plans/plan-options.js';

// What the options of the app's pipes mean for validation.

/** A `StandardSchemaValidationPipe`, or a subclass. */
export interface SchemaPipe extends ValidatingPipe {
  /** Its `exceptionFactory` answers in another way than this module would. */
  hasOwnFactory: boolean;
}

/** A `ValidationPipe`, or a subclass. */
export interface ClassPipe extends SchemaPipe {
  rules: PlanOptions;
  /** A plan can honour all of its options. */
  isPlannable: boolean;
  whitelists: boolean;
  forbids: boolean;
  /** It hands on an instance, or a plain copy of one. */
  changesValue: boolean;
  choosesRules: boolean;
}

/** One pipe in a parameter's list. */
export interface AppPipe {
  pipe: PipeTransform;
  scope: 'global' | 'controller' | 'route' | 'parameter';
  forClasses?: ClassPipe;
  forSchemas?: SchemaPipe;
  /** nestjs-zod's pipe, with the schema or class that it was given. */
  forZod?: { schemaOrDto: unknown };
}

const PLANNED_OPTIONS = [
  ...['groups', 'always', 'strictGroups', 'skipMissingProperties', 'skipUndefinedProperties', 'skipNullProperties'],
  ...['whitelist', 'forbidNonWhitelisted', 'forbidUnknownValues', 'stopAtFirstError'],
  // `hasOwnPackages` tells whether these differ from the module's.
  ...['validatorPackage', 'transformerPackage'],
  // These only change the pipe's own errors.
  ...['dismissDefaultMessages', 'validationError', 'enableDebugMessages', 'exceptionFactory'],
];
const PLANNED_TRANSFORM_OPTIONS = [
  ...['groups', 'version', 'strategy', 'excludeExtraneousValues', 'excludePrefixes'],
  ...['exposeDefaultValues', 'exposeUnsetFields', 'enableImplicitConversion', 'enableCircularCheck'],
];

export function appPipe(pipe: PipeTransform, scope: AppPipe['scope']): AppPipe {
  const read = readValidatingPipe(pipe);
  if (read?.validates === 'classes') return { pipe, scope, forClasses: toClassPipe(read) };
  if (read) return { pipe, scope, forSchemas: { ...read, hasOwnFactory: !!read.ownFactory } };
  return 'schemaOrDto' in pipe ? { pipe, scope, forZod: { schemaOrDto: pipe.schemaOrDto } } : { pipe, scope };
}

export function isValidating({ forClasses, forSchemas, forZod }: AppPipe): boolean {
  return !!(forClasses ?? forSchemas ?? forZod);
}

/** A local pipe that picks its own rules is a deliberate exception, whose clients know its own status. */
export function keepsOwnAnswer({ scope, forClasses }: AppPipe): boolean {
  return scope !== 'global' && !!forClasses?.choosesRules;
}

function toClassPipe(read: ValidatingPipe): ClassPipe {
  const { validatorOptions: options, expectedType } = read;
  const { groups, always, strictGroups, skipMissingProperties: skipsMissing } = options;
  const transformOptions = presence(read.transformOptions);
  const skipsUndefined = skipsMissing === true || options.skipUndefinedProperties === true;
  const skipsNull = skipsMissing === true || options.skipNullProperties === true;
  return {
    ...read,
    hasOwnFactory: !!read.ownFactory && read.ownFactory !== ErrorsMapper.exceptionFactory,
    rules: {
      ...{ groups, always, strictGroups, skipsUndefined, skipsNull },
      forbidsUnknown: options.forbidUnknownValues !== false,
      stopsEarly: options.stopAtFirstError,
    },
    transformOptions,
    isPlannable:
      !read.hasOwnPackages &&
      hasOnly(options, PLANNED_OPTIONS) &&
      hasOnly(transformOptions ?? {}, PLANNED_TRANSFORM_OPTIONS),
    whitelists: !!options.whitelist,
    forbids: !!options.whitelist && !!options.forbidNonWhitelisted,
    // Nest's own test: `forbidUnknownValues` is always among the options.
    changesValue: read.transforms || Object.keys(options).length > 1,
    choosesRules: !!expectedType || !!groups || skipsUndefined || skipsNull,
  };
}

function hasOnly(options: object, known: readonly string[]): boolean {
  return Object.entries(options).every(([name, value]) => !value || known.includes(name));
}
