import { HttpException } from '@nestjs/common';
import { classesOf } from '../support/classes.js';

/** Also true for an exception of another copy of Nest, which a library may bring along. */
export function isHttpException(error: unknown): error is HttpException {
  return (
    error instanceof HttpException ||
    (classesOf(error).some((type) => type.name === 'HttpException') &&
      typeof (error as HttpException).getResponse === 'function')
  );
}
