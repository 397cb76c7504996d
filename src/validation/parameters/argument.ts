import type { ArgumentMetadata } from '@nestjs/common';
import { Cursor, type EngineOptions, type Origin } from '../engine/cursor.js';
import type { Findings } from '../engine/findings.js';
import type { Unreadable } from '../reading/reader.js';

/** One of the module's own pipes. It throws nothing at bad input, but adds to the findings. */
export interface OwnPipe {
  options: EngineOptions;
  /** It leaves the next value in the argument, at the latest as the findings settle. */
  validate(argument: Argument, findings: Findings): void;
  /** It can measure the value's depth as it walks it. */
  measures?: boolean;
  /** `disableErrorMessages`: its refusal has this status and says nothing more. */
  terseStatus?: number;
}

/** One of the app's pipes, wrapped so that it takes an argument. Its result, once awaited, is the next value. */
export interface WrappedPipe {
  transform(argument: Argument, findings: Findings): unknown;
}

export type Pipe = OwnPipe | WrappedPipe;

export function isOwn(pipe: Pipe): pipe is OwnPipe {
  return 'validate' in pipe;
}

/** A parameter's pipes, split at the first of the module's own. */
export interface Pipes {
  before: WrappedPipe[];
  first?: OwnPipe;
  after: Pipe[];
}

export interface ParameterInfo {
  index: number;
  metadata: ArgumentMetadata;
  /** The value is an object or a list, whose depth counts. */
  isObjectLike: boolean;
  /** No code of the app's runs before its first pipe, which measures the depth. */
  isMeasuredByPipe: boolean;
}

/** The value of one parameter, on its way through that parameter's pipes. */
export class Argument {
  value: unknown;
  /** Its `@Transform`s have run, and must not run again. */
  isMade = false;
  /** It is not the client's to answer for, such as an entity that a pipe has loaded. */
  isExempt = false;
  /** It is a promise, as a custom decorator may give. */
  isPending = false;
  /** The handler's `@UnpermittedParams` overrides a pipe's `forbidNonWhitelisted`. */
  hasOwnMode = false;
  /** What the reading of the request could not read. */
  unreadable?: Unreadable[] = undefined;
  /** Gives the value its usual spelling again, after the app's pipes have had the text. */
  reread?: (value: unknown) => unknown = undefined;

  constructor(
    readonly parameter: ParameterInfo,
    readonly pipes: Pipes,
    readonly given: unknown,
    readonly origin: Origin,
  ) {
    this.value = given;
  }

  cursor(findings: Findings, options: EngineOptions): Cursor {
    const isOverridden = this.hasOwnMode && options.strays === 'refuse';
    return new Cursor(findings, isOverridden ? { ...options, strays: undefined } : options, this.origin);
  }
}
