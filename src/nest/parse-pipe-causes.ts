import { ParseArrayPipe, type FileValidator, type ParseFilePipe, type PipeTransform } from '@nestjs/common';
import type { ValidationError } from '@nestjs/common';
import type { Class } from '../support/classes.js';
import { isObject, orUndefined } from '../support/objects.js';
import { causesOf, readValidatingPipe, watchFailures } from './validating-pipes.js';

// What the exceptions of `ParseArrayPipe` and `ParseFilePipe` do not say: which item or file has failed, and why.

export interface ItemFailure {
  index: number;
  item: unknown;
  exception: unknown;
  errors: ValidationError[];
}

/** The class in `ParseArrayPipe({ items })`. */
export function itemTypeOf(pipe: PipeTransform): unknown {
  return pipe instanceof ParseArrayPipe ? (Reflect.get(pipe, 'options') as { items?: Class })?.items : undefined;
}

/**
 * Makes, for one call, a stand-in for a `ParseArrayPipe` that tells of each item which its inner `ValidationPipe` refuses.
 * `undefined` where the app has its own way of wording or hiding those failures.
 */
export function itemWatcher(
  pipe: PipeTransform,
): ((note: (failure: ItemFailure) => void) => PipeTransform) | undefined {
  const inner = Reflect.get(pipe, 'validationPipe') as PipeTransform | undefined;
  const read = isObject(inner) ? readValidatingPipe(inner) : undefined;
  if (pipe.transform !== ParseArrayPipe.prototype.transform || !read || read.isTerse || read.ownFactory) return;
  watchFailures(inner!);
  return (note) => {
    let count = 0;
    const validationPipe: PipeTransform = {
      async transform(item: unknown, metadata): Promise<unknown> {
        const index = count++;
        try {
          return await inner!.transform(item, metadata);
        } catch (exception) {
          const errors = isObject(exception) && (causesOf(exception) as ValidationError[] | undefined);
          if (errors) note({ index, item, exception, errors });
          throw exception;
        }
      },
    };
    return Object.create(pipe, { validationPipe: { value: validationPipe } }) as PipeTransform;
  };
}

const watched = new WeakSet<FileValidator>();
const refusals = new WeakMap<object, { validator: FileValidator; message: string }>();

/** Has the pipe's validators note each file that they word a refusal for. */
export function watchFiles(pipe: ParseFilePipe): void {
  for (const validator of orUndefined(() => pipe.getValidators()) ?? []) {
    if (watched.has(validator)) continue;
    watched.add(validator);
    const build = validator.buildErrorMessage.bind(validator);
    Reflect.set(validator, 'buildErrorMessage', (file: unknown) => {
      const message = build(file);
      if (isObject(file)) refusals.set(file, { validator, message });
      return message;
    });
  }
}

export function refusalOf(file: unknown): { validator: FileValidator; message: string } | undefined {
  return isObject(file) ? refusals.get(file) : undefined;
}

export function maxSizeOf(validator: FileValidator): unknown {
  return (Reflect.get(validator, 'validationOptions') as { maxSize?: unknown } | undefined)?.maxSize;
}
