import { HttpException } from '@nestjs/common';
import { isObject } from '../support/objects.js';

const BRAND = Symbol.for('nestjs-rescue.not-modified');

/** An `HttpException`, so that an app's own filters and error trackers take it for an answer, not a fault. */
export class NotModified extends HttpException {
  readonly [BRAND] = true;

  constructor() {
    super('Not Modified', 304);
  }
}

export function isNotModified(error: unknown): boolean {
  return isObject(error) && BRAND in error;
}
