import { GraphQLError } from 'graphql';
import { isApplicationError } from '../errors/application.error.js';
import { BASE } from '../errors/entry.js';
import { isError, presence } from '../support/objects.js';
import { withoutStack } from '../support/stack.js';
import type { Answer } from '../ways/error-way.js';
import type { Place } from './guard-schema.js';

/** The codes that GraphQL's clients know. */
const CODES: Record<number, string> = {
  400: 'BAD_REQUEST',
  401: 'UNAUTHENTICATED',
  403: 'FORBIDDEN',
  500: 'INTERNAL_SERVER_ERROR',
};

/**
 * It has no `originalError`, which the drivers would rewrite it from, and no stack, which Apollo would send outside
 * production. With its path already set, GraphQL passes it on as it is.
 */
export function toGraphqlError(answer: Answer, thrown: unknown, place: Place | undefined): GraphQLError {
  const { status, errors } = answer;
  const { requestId, ...meta } = answer.meta;
  const code = isAboutInput(answer, thrown) ? 'BAD_USER_INPUT' : (CODES[status] ?? errors[0].code.toUpperCase());
  const extensions = { code, status, errors, ...(requestId && { requestId }), ...(presence(meta) && { meta }) };
  const options = { nodes: place?.info.fieldNodes, path: place?.path, extensions };
  return Object.assign(
    withoutStack(() => new GraphQLError(errors[0].detail, options)),
    { stack: undefined },
  );
}

function isAboutInput({ status, errors }: Answer, thrown: unknown): boolean {
  if (status < 500 && isApplicationError(thrown) && 'truncated' in thrown) return true;
  return (status === 400 || status === 422) && errors.some(({ pointer }) => pointer !== BASE);
}

/** A `GraphQLError` of any copy of the package, or Mercurius's `ErrorWithProps`. */
export function isGraphqlsOwn(error: unknown): boolean {
  if (!isError(error)) return false;
  const isWithProps = Object.hasOwn(error, 'extensions') && typeof error.statusCode === 'number';
  return isWithProps || Reflect.get(error, Symbol.toStringTag) === 'GraphQLError';
}
