import { ValidationPipe, type ValidationPipeOptions } from '@nestjs/common';
import { classToPlain, plainToClass, plainToInstance } from 'class-transformer';
import { validate } from 'class-validator';
import type { Dictionary } from '../support/objects.js';
import { lostFooting, wrap } from './footing.js';

// Nest keeps a `ValidationPipe`'s two packages in variables of its file: all pipes use those of the one made last.

type Loader = (this: object, given?: Dictionary) => unknown;

const USUAL = {
  validatorPackage: { validate },
  transformerPackage: { plainToInstance, plainToClass, classToPlain },
};
type Option = keyof typeof USUAL;
const OPTIONS = Object.keys(USUAL) as Option[];

const withOwnPackages = new WeakSet<object>();
let madeLast: object | undefined;

function isOwn(option: Option, given: Dictionary | undefined): boolean {
  return !!given && Object.entries(USUAL[option]).some(([name, usual]) => given[name] !== usual);
}

function watch(name: `ValidationPipe.${string}`, option: Option): void {
  wrap<Loader>(
    ValidationPipe.prototype,
    name,
    (load) =>
      function (given) {
        // eslint-disable-next-line @typescript-eslint/no-this-alias
        madeLast = this;
        if (isOwn(option, given)) withOwnPackages.add(this);
        return load.call(this, given);
      },
  );
}

// On import, because decorators make pipes long before the boot, and from Nest 12 on a pipe keeps no trace of these.
watch('ValidationPipe.loadValidator', 'validatorPackage');
watch('ValidationPipe.loadTransformer', 'transformerPackage');

/** Whether the pipe was given other packages than this module uses, or runs with those of a later pipe that was. */
export function hasOwnPackages(pipe: object, validatorOptions: object): boolean {
  return (
    [pipe, madeLast].some((made) => made && withOwnPackages.has(made)) ||
    OPTIONS.some((option) => isOwn(option, (validatorOptions as Record<Option, Dictionary | undefined>)[option]))
  );
}

/** A pipe to read, and not to run. Its constructor is cut short, since it would replace the app's packages. */
export function pipeToRead(options?: ValidationPipeOptions): ValidationPipe {
  let pipe: object | undefined;
  class CutShort extends ValidationPipe {
    protected override loadValidator(): never {
      // eslint-disable-next-line @typescript-eslint/no-this-alias
      pipe = this;
      throw new Error('The options are read.');
    }
  }
  try {
    new CutShort(options);
  } catch {
    if (pipe) return Object.setPrototypeOf(pipe, ValidationPipe.prototype) as ValidationPipe;
  }
  return lostFooting('ValidationPipe.loadValidator');
}
