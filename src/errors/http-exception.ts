import { HttpException } from '@nestjs/common';
import { isError } from '../support/objects.js';

const METHODS = ['getStatus', 'getResponse', 'initMessage'];

/** Also true for an exception of another copy of Nest, which a library may bring along. */
export function isHttpException(error: unknown): error is HttpException {
  return (
    error instanceof HttpException || (isError(error) && METHODS.every((name) => typeof error[name] === 'function'))
  );
}
