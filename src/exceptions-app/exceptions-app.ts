import type { ErrorContext, ErrorResponse } from '../formats/error-context.js';

/** The injection token of the exceptions app. */
export const EXCEPTIONS_APP = Symbol.for('nestjs-rescue.exceptions-app');

/** Returned by an exceptions app: answer with the status and an empty body. */
export const PASS: Readonly<ErrorResponse> = Object.freeze({ body: undefined });

/** `undefined` hands over to the default. */
export type ExceptionsAppResult = ErrorResponse | undefined | void;

export type ExceptionsAppFunction = (context: ErrorContext) => ExceptionsAppResult | Promise<ExceptionsAppResult>;

/** The last step: turns an error into its response. */
export interface ExceptionsApp {
  call(context: ErrorContext): ExceptionsAppResult | Promise<ExceptionsAppResult>;
}
