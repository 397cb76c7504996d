import type { ArgumentMetadata } from '@nestjs/common';
import { Cursor, type Origin, type Standard } from '../cursor.js';
import type { Findings } from '../findings.js';

/** One value on its way through a parameter's steps. */
export class Passage {
  /** Its `@Transform`s have run, and must not run again. */
  isMade = false;
  /** A pipe has made something else of it, which is not the client's to answer for. */
  isExempt = false;
  /** Its depth is left for the first gate to measure. */
  isUnmeasured = false;
  value: unknown;

  constructor(
    readonly given: unknown,
    readonly origin: Origin,
    readonly metadata: ArgumentMetadata,
    /** The route's own `@UnpermittedParams` overrides a pipe's `forbidNonWhitelisted`. */
    private readonly hasOwnMode: boolean,
  ) {
    this.value = given;
  }

  cursor(findings: Findings, standard: Standard): Cursor {
    const isOverridden = this.hasOwnMode && standard.strays === 'refuse';
    return new Cursor(findings, this.origin, isOverridden ? { ...standard, strays: undefined } : standard);
  }
}

/** Where this module judges the value. It leaves the next value in the passage, at the latest as the findings settle. */
export interface Gate {
  standard: Standard;
  /** It can measure the value's depth as it walks it. */
  measures?: boolean;
  judge(passage: Passage, findings: Findings): void;
  /** The pipe's `disableErrorMessages`: its refusal has this status and says nothing more. */
  terseStatus?: number;
}

/** One of the app's pipes. Its result, once awaited, is the next value. */
export interface PipeRun {
  run(passage: Passage, findings: Findings): unknown;
}

export type Step = Gate | PipeRun;

export function isGate(step: Step): step is Gate {
  return 'judge' in step;
}
