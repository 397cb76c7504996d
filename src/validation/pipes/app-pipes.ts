import * as nest from '@nestjs/common';
import type { HttpException, PipeTransform, ValidationPipeOptions } from '@nestjs/common';
import type { ClassTransformOptions } from 'class-transformer';
import type { Class } from '../../support/classes.js';
import { orUndefined, presence, type Dictionary } from '../../support/objects.js';
import { ErrorsMapper } from '../mapper/errors-mapper.js';
import type { PlanOptions } from '../plans/plan-options.js';

// The only file that knows the members of Nest's validating pipes, and of nestjs-zod's.

interface Answering {
  /** Nest's own class, with no method replaced. Only such a pipe can be stood in for. */
  isStock: boolean;
  /** It hands on its result. Without `transform` it hands on the input. */
  transforms: boolean;
  status: number;
  hasOwnFactory: boolean;
}

/** A `ValidationPipe`, or a subclass. */
export interface ClassPipe extends Answering {
  rules: PlanOptions;
  transformOptions?: ClassTransformOptions;
  /** A plan can honour all of its options. */
  isPlannable: boolean;
  whitelists: boolean;
  forbids: boolean;
  /** It hands on an instance, or a plain copy of one. */
  changesValue: boolean;
  isTerse: boolean;
  choosesRules: boolean;
  expectedType?: Class;
}

/** A `StandardSchemaValidationPipe`, or a subclass. */
export interface SchemaPipe extends Answering {
  validateOptions?: unknown;
  validatesCustom: boolean;
}

/** One pipe in a parameter's chain. */
export interface AppPipe {
  pipe: PipeTransform;
  scope: 'global' | 'controller' | 'route' | 'parameter';
  forClasses?: ClassPipe;
  forSchemas?: SchemaPipe;
  /** nestjs-zod's pipe, with the schema or class that it was given. */
  forZod?: { schemaOrDto: unknown };
}

interface Members {
  isTransformEnabled?: boolean;
  isDetailedOutputDisabled?: boolean;
  validatorOptions?: ValidationPipeOptions;
  transformOptions?: ClassTransformOptions;
  errorHttpStatusCode?: number;
  expectedType?: Class;
  validateOptions?: unknown;
  validateCustomDecorators?: boolean;
  exceptionFactory?: (errors: unknown[]) => unknown;
  createExceptionFactory(): unknown;
}

const PLANNED_OPTIONS = [
  ...['groups', 'always', 'strictGroups', 'skipMissingProperties', 'skipUndefinedProperties', 'skipNullProperties'],
  ...['whitelist', 'forbidNonWhitelisted', 'forbidUnknownValues', 'stopAtFirstError'],
  // These only change the pipe's own errors.
  ...['dismissDefaultMessages', 'validationError', 'enableDebugMessages', 'exceptionFactory'],
];
const PLANNED_TRANSFORM_OPTIONS = [
  ...['groups', 'version', 'strategy', 'excludeExtraneousValues', 'excludePrefixes'],
  ...['exposeDefaultValues', 'exposeUnsetFields', 'enableImplicitConversion', 'enableCircularCheck'],
];

// From Nest 12 on.
const StockSchemaPipe = Reflect.get(nest, 'StandardSchemaValidationPipe') as (new () => PipeTransform) | undefined;

export function appPipe(pipe: PipeTransform, scope: AppPipe['scope']): AppPipe {
  if (pipe instanceof nest.ValidationPipe) return { pipe, scope, forClasses: readClassPipe(pipe) };
  if (StockSchemaPipe && pipe instanceof StockSchemaPipe) return { pipe, scope, forSchemas: readSchemaPipe(pipe) };
  return 'schemaOrDto' in pipe ? { pipe, scope, forZod: { schemaOrDto: pipe.schemaOrDto } } : { pipe, scope };
}

export function isValidating({ forClasses, forSchemas, forZod }: AppPipe): boolean {
  return !!(forClasses ?? forSchemas ?? forZod);
}

/** A local pipe that picks its own rules is a deliberate exception, whose clients know its own status. */
export function keepsOwnAnswer({ scope, forClasses }: AppPipe): boolean {
  return scope !== 'global' && !!forClasses?.choosesRules;
}

/** An instance of one of Nest's validating pipes, where a class is given in its place. */
export function stockInstanceOf(type: unknown): PipeTransform | undefined {
  const isStock = type === nest.ValidationPipe || (!!type && type === StockSchemaPipe);
  return isStock ? new (type as new () => PipeTransform)() : undefined;
}

function readClassPipe(pipe: PipeTransform): ClassPipe {
  const members = pipe as unknown as Members;
  const { validatorOptions: options = {}, expectedType } = members;
  const { groups, always, strictGroups, skipMissingProperties: skipsMissing } = options;
  const transformOptions = presence(members.transformOptions);
  const skipsUndefined = skipsMissing === true || options.skipUndefinedProperties === true;
  const skipsNull = skipsMissing === true || options.skipNullProperties === true;
  const factory = factoryOf(pipe);
  return {
    isStock: isUnchanged(pipe, nest.ValidationPipe),
    transforms: !!members.isTransformEnabled,
    status: members.errorHttpStatusCode ?? 400,
    hasOwnFactory:
      factory !== ErrorsMapper.exceptionFactory &&
      String(factory) !==
        String((nest.ValidationPipe.prototype as unknown as Members).createExceptionFactory.call(pipe)),
    rules: {
      ...{ groups, always, strictGroups, skipsUndefined, skipsNull },
      forbidsUnknown: options.forbidUnknownValues !== false,
      stopsEarly: options.stopAtFirstError,
    },
    transformOptions,
    isPlannable: hasOnly(options, PLANNED_OPTIONS) && hasOnly(transformOptions ?? {}, PLANNED_TRANSFORM_OPTIONS),
    whitelists: !!options.whitelist,
    forbids: !!options.whitelist && !!options.forbidNonWhitelisted,
    // Nest's own test: `forbidUnknownValues` is always among the options.
    changesValue: !!members.isTransformEnabled || Object.keys(options).length > 1,
    isTerse: !!members.isDetailedOutputDisabled,
    choosesRules: !!expectedType || !!groups || skipsUndefined || skipsNull,
    expectedType,
  };
}

function readSchemaPipe(pipe: PipeTransform): SchemaPipe {
  const members = pipe as unknown as Members;
  const factory = factoryOf(pipe);
  const hasOwnFactory = String(factory) !== String(factoryOf(new StockSchemaPipe!()));
  return {
    isStock: isUnchanged(pipe, StockSchemaPipe!),
    transforms: !!members.isTransformEnabled,
    // Only the factory's closure has it.
    status: (!hasOwnFactory && orUndefined(() => (factory!([]) as HttpException).getStatus())) || 400,
    hasOwnFactory,
    validateOptions: members.validateOptions,
    validatesCustom: !!members.validateCustomDecorators,
  };
}

function isUnchanged(pipe: PipeTransform, stock: Class): boolean {
  const prototype = stock.prototype as Dictionary;
  return (
    Object.getPrototypeOf(pipe) === prototype &&
    !Object.keys(pipe).some((name) => typeof prototype[name] === 'function')
  );
}

function hasOnly(options: object, known: readonly string[]): boolean {
  return Object.entries(options).every(([name, value]) => !value || known.includes(name));
}

const ownFactories = new WeakMap<object, Members['exceptionFactory']>();
const causes = new WeakMap<object, unknown[]>();

function factoryOf(pipe: PipeTransform): Members['exceptionFactory'] {
  return ownFactories.get(pipe) ?? (pipe as unknown as Members).exceptionFactory;
}

/** Has a pipe note the errors or issues that each of its exceptions is made from. The exceptions stay as they are. */
export function watchFailures(pipe: PipeTransform): void {
  const factory = factoryOf(pipe);
  if (!factory || ownFactories.has(pipe)) return;
  ownFactories.set(pipe, factory);
  Reflect.set(pipe, 'exceptionFactory', function (this: unknown, errors: unknown[]) {
    const note = (exception: unknown) => {
      if (exception instanceof Object) causes.set(exception, errors);
      return exception;
    };
    try {
      const exception = factory.call(this, errors);
      return exception instanceof Promise ? exception.then(note) : note(exception);
    } catch (exception) {
      throw note(exception);
    }
  });
}

/** class-validator's errors or a schema's issues, where a validating pipe has thrown for them. */
export function causesOf(exception: object): unknown[] | undefined {
  const { getZodError } = exception as { getZodError?: () => { issues?: unknown[] } | undefined };
  return causes.get(exception) ?? getZodError?.call(exception)?.issues;
}
