import {
  defaultFieldResolver,
  getNullableType,
  isAbstractType,
  isIntrospectionType,
  isListType,
  isObjectType,
  responsePathAsArray,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
} from 'graphql';
import type { DriverOptions } from '../nest/graphql-handlers.js';
import { isObject, isThenable } from '../support/objects.js';

/** Where in an operation an error has happened. */
export interface Place {
  context: unknown;
  info: GraphQLResolveInfo;
  /** The field's path, with an index for a list's item. */
  path: (string | number)[];
}

/** Throws the error that the client is to get, or returns a value in the field's place. It may do so in a promise. */
export type AnswerError = (error: unknown, place: Place) => unknown;

/** The last event of a subscription whose stream has failed. */
class BrokenStream {
  constructor(readonly error: unknown) {}
}

const guards = new WeakSet<object>();

/**
 * Catches what any field fails with. Nest's filters see only its own handlers, and field resolvers only with
 * `fieldResolverEnhancers`, but a middleware, a getter or a lazy relation can fail too.
 */
export function guardSchema({ schema, fieldResolver, jit }: DriverOptions, answer: AnswerError): void {
  // Compiled queries read a property directly, and a resolver would take that from them.
  const fallback = jit ? undefined : (fieldResolver ?? defaultFieldResolver);
  for (const type of Object.values(schema?.getTypeMap() ?? {})) {
    if (isAbstractType(type)) type.resolveType &&= once(type.resolveType, (resolve) => guardType(resolve, answer));
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    for (const field of Object.values(type.getFields())) guardField(field, fallback, answer);
  }
}

function guardField(field: GraphQLField, fallback: GraphQLFieldResolver | undefined, answer: AnswerError): void {
  const isList = isListType(getNullableType(field.type));
  const resolve = field.resolve ?? (field.subscribe ? (fallback ?? defaultFieldResolver) : fallback);
  if (resolve)
    field.resolve = once(resolve, () => guarded(field.subscribe ? withBreaks(resolve) : resolve, answer, isList));
  field.subscribe &&= once(field.subscribe, (subscribe) => guardStream(guarded(subscribe, answer, false)));
}

function once<Resolver extends object>(resolver: Resolver, guard: (resolver: Resolver) => Resolver): Resolver {
  if (guards.has(resolver)) return resolver;
  const made = guard(resolver);
  guards.add(made);
  return made;
}

/** A value that is there at once costs no promise. */
function guarded(resolve: GraphQLFieldResolver, answer: AnswerError, isList: boolean): GraphQLFieldResolver {
  return function (this: unknown, source, args, context, info) {
    let result: unknown;
    try {
      result = resolve.call(this, source, args, context, info);
    } catch (error) {
      return answer(error, placeOf(context, info));
    }
    return isObject(result) ? checked(result, answer, isList, context, info) : result;
  };
}

/** GraphQL also takes a returned error for a failure, and so each item of a list that is one or rejects. */
function checked(
  value: unknown,
  answer: AnswerError,
  isList: boolean,
  context: unknown,
  info: GraphQLResolveInfo,
  indexes?: number[],
): unknown {
  if (isThenable(value)) {
    return value.then(
      (settled) => checked(settled, answer, isList, context, info, indexes),
      (error) => answer(error, placeOf(context, info, indexes)),
    );
  }
  if (value instanceof Error) return answer(value, placeOf(context, info, indexes));
  if (!isList || !Array.isArray(value) || !value.some(mayFail)) return value;
  return value.map((item, index) => {
    try {
      return checked(item, answer, true, context, info, [...(indexes ?? []), index]);
    } catch (error) {
      // Its siblings stay.
      return error;
    }
  });
}

function mayFail(item: unknown): boolean {
  return item instanceof Error || isThenable(item) || (Array.isArray(item) && item.some(mayFail));
}

function guardType(resolveType: GraphQLTypeResolver, answer: AnswerError): typeof resolveType {
  return (value, context, info, type) =>
    guarded(() => resolveType(value, context, info, type), answer, false)(value, {}, context, info);
}

/** A stream that fails would end the socket or the subscription with the error's own text. It gets a last event instead. */
function guardStream(subscribe: GraphQLFieldResolver): GraphQLFieldResolver {
  return async (...args) => {
    const stream = await subscribe(...args);
    if (!isObject(stream) || !(Symbol.asyncIterator in stream)) return stream;
    const events = (stream as AsyncIterable<unknown>)[Symbol.asyncIterator]();
    const done = { done: true, value: undefined } as const;
    let isBroken = false;
    const guard: AsyncIterableIterator<unknown> = {
      [Symbol.asyncIterator]: () => guard,
      async next() {
        try {
          return isBroken ? await guard.return!() : await events.next();
        } catch (error) {
          if (isBroken) return done;
          isBroken = true;
          return { done: false, value: new BrokenStream(error) };
        }
      },
      return: async (value: unknown) => (await events.return?.(value), done),
      throw: events.throw?.bind(events),
    };
    return guard;
  };
}

function withBreaks(resolve: GraphQLFieldResolver): GraphQLFieldResolver {
  return (event, ...rest) => {
    if (event instanceof BrokenStream) throw event.error;
    return resolve(event, ...rest);
  };
}

function placeOf(context: unknown, info: GraphQLResolveInfo, indexes: number[] = []): Place {
  return { context, info, path: [...responsePathAsArray(info.path), ...indexes] };
}
