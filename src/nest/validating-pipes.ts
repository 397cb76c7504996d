import * as nest from '@nestjs/common';
import type { HttpException, PipeTransform, ValidationPipeOptions } from '@nestjs/common';
import type { ClassTransformOptions } from 'class-transformer';
import type { Class } from '../support/classes.js';
import { orUndefined, type Dictionary } from '../support/objects.js';
import { rely, relyOnMembers } from './footing.js';
import { hasOwnPackages, pipeToRead } from './pipe-packages.js';

// The protected members of Nest's two validating pipes.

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

/** One of those pipes, or of their subclasses, as it was set up. */
export interface ValidatingPipe {
  validates: 'classes' | 'schemas';
  /** Nest's own class, with no method replaced. */
  isStock: boolean;
  /** It hands on its result. Without `transform` it hands on the input. */
  transforms: boolean;
  status: number;
  /** The app's `exceptionFactory`. */
  ownFactory?: unknown;
  /** It validates or transforms with another `validatorPackage` or `transformerPackage` than this module. */
  hasOwnPackages: boolean;
  isTerse: boolean;
  validatesCustom: boolean;
  validatorOptions: ValidationPipeOptions;
  transformOptions?: ClassTransformOptions;
  expectedType?: Class;
  validateOptions?: unknown;
}

// From Nest 12 on.
const StockSchemaPipe = Reflect.get(nest, 'StandardSchemaValidationPipe') as
  (new (options?: object) => PipeTransform) | undefined;

export const TAKES_SCHEMAS = !!StockSchemaPipe;

/** `undefined` for any other pipe. */
export function readValidatingPipe(pipe: PipeTransform): ValidatingPipe | undefined {
  const stock = [nest.ValidationPipe, StockSchemaPipe].find((type) => type && pipe instanceof type);
  if (!stock) return undefined;
  const members = pipe as unknown as Members;
  const isForClasses = stock === nest.ValidationPipe;
  const factory = factoryOf(pipe);
  const stockFactory = isForClasses
    ? (stock.prototype as Members).createExceptionFactory.call(pipe)
    : factoryOf(new stock());
  const ownFactory = String(factory) === String(stockFactory) ? undefined : factory;
  // Of the pipe for schemas, only the factory's closure has the status.
  const probeStatus = () => (ownFactory ? undefined : orUndefined(() => (factory!([]) as HttpException).getStatus()));
  return {
    validates: isForClasses ? 'classes' : 'schemas',
    isStock: isUnchanged(pipe, stock),
    transforms: !!members.isTransformEnabled,
    status: members.errorHttpStatusCode ?? probeStatus() ?? 400,
    ownFactory,
    hasOwnPackages: isForClasses && hasOwnPackages(pipe, members.validatorOptions ?? {}),
    isTerse: !!members.isDetailedOutputDisabled,
    validatesCustom: !!members.validateCustomDecorators,
    validatorOptions: members.validatorOptions ?? {},
    transformOptions: members.transformOptions,
    expectedType: members.expectedType,
    validateOptions: members.validateOptions,
  };
}

/** An instance of one of Nest's validating pipes, where a class is given in its place. It is only for reading. */
export function stockInstanceOf(type: unknown): PipeTransform | undefined {
  if (type === nest.ValidationPipe) return pipeToRead();
  return StockSchemaPipe && type === StockSchemaPipe ? new StockSchemaPipe() : undefined;
}

/** Makes each of Nest's pipes with every option set, and looks for the options where they are read. */
export function checkValidatingPipes(): void {
  const check = (className: string, pipe: object, expected: Partial<Members>) => {
    for (const [name, value] of Object.entries(expected))
      rely(`${className}.${name}`, () => Reflect.get(pipe, name) === value);
  };
  const common = { validateCustomDecorators: true, exceptionFactory: () => undefined };
  const kept = { ...common, errorHttpStatusCode: 409, expectedType: Date, transformOptions: {} };
  const pipe = pipeToRead({ ...kept, transform: true, disableErrorMessages: true, forbidNonWhitelisted: true });
  check('ValidationPipe', pipe, { ...kept, isTransformEnabled: true, isDetailedOutputDisabled: true });
  rely('ValidationPipe.validatorOptions', () => (pipe as unknown as Members).validatorOptions?.forbidNonWhitelisted);
  relyOnMembers('ValidationPipe', pipe, ['createExceptionFactory']);

  if (!StockSchemaPipe) return;
  const options = { ...common, validateOptions: {} };
  check('StandardSchemaValidationPipe', new StockSchemaPipe(options), { ...options, isTransformEnabled: true });
}

function isUnchanged(pipe: PipeTransform, stock: Class): boolean {
  const prototype = stock.prototype as Dictionary;
  return (
    Object.getPrototypeOf(pipe) === prototype &&
    !Object.keys(pipe).some((name) => typeof prototype[name] === 'function')
  );
}

const ownFactories = new WeakMap<object, Members['exceptionFactory']>();
const causes = new WeakMap<object, unknown[]>();

function factoryOf(pipe: PipeTransform): Members['exceptionFactory'] {
  // Instrumentation hands out a pipe as a proxy, whose functions are read as wrappers.
  const own = Object.getOwnPropertyDescriptor(pipe, 'exceptionFactory')?.value as Members['exceptionFactory'];
  return ownFactories.get(pipe) ?? own ?? (pipe as unknown as Members).exceptionFactory;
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
