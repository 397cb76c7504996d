import type { Callback, Caught, HandlerRef } from '../nest/call-handlers.js';
import type { FieldHandlers } from '../nest/graphql-handlers.js';
import { isObject, isThenable } from '../support/objects.js';
import { afterAppFilter } from '../transports/app-filters.js';
import { failCall, type Caller, type FailedCall } from '../transports/call-outlet.js';
import type { ValidatedParameter } from '../validation/parameters/handler-validator.js';
import type { TransportApp } from '../ways/transport.js';
import { isGraphqlsOwn, toGraphqlError } from './graphql-error.js';
import { callerOf } from './guard-context.js';
import type { Place } from './guard-schema.js';
import { withSchemaNames } from './schema-names.js';

/** What Nest's steps have learnt about one field of one operation. */
interface Notes {
  handler?: HandlerRef;
  leaveToNest?: Caught['leaveToNest'];
  /** Errors that are answers already: a filter's, or the module's own. */
  answers?: Set<unknown>;
}

type Reply = () => unknown;

/**
 * Takes a field's error in two steps. At Nest's filters it lets those of the app go first. It answers later, around
 * the whole field, so that field middleware still sees what was thrown.
 */
export class FieldErrors {
  /** By the `info` of the field's call. */
  private readonly notes = new WeakMap<object, Notes>();

  /** By the resolver's method. */
  private readonly parameters = new WeakMap<object, ValidatedParameter[]>();

  constructor(private readonly app: TransportApp) {}

  noteParameters({ method }: HandlerRef, parameters: ValidatedParameter[]): void {
    this.parameters.set(method, parameters);
  }

  /** Notes the request-scoped instance that a call runs on. */
  noting(handler: HandlerRef, callback: Callback): Callback {
    return (...args) => {
      this.notesOf(infoOf(args)).handler = handler;
      return callback(...args);
    };
  }

  passFilters(caught: Caught): unknown {
    const notes = this.notesOf(infoOf(caught.host.getArgs()));
    notes.handler = caught.handler;
    let passed = caught.error;
    const passOn = (error: unknown): never => {
      notes.leaveToNest = caught.leaveToNest;
      throw (passed = error);
    };
    const keep = (result: unknown) => (result instanceof Error ? markAnswer(notes, result) : result);
    // A filter that throws the error again has not answered it.
    const rethrow = (error: unknown): never => {
      throw error === passed ? error : markAnswer(notes, error);
    };
    try {
      const result = afterAppFilter(caught, passOn);
      return isThenable(result) ? result.then(keep, rethrow) : keep(result);
    } catch (error) {
      return rethrow(error);
    }
  }

  /** Throws the error for the client, or returns what a `@Rescue` handler has put in the field's place. */
  answer(thrown: unknown, place: Place, fields: FieldHandlers): unknown {
    const { info, context } = place;
    const notes = this.notesOf(info);
    if (notes.answers?.has(thrown)) throw thrown;
    const path = `${info.parentType.name}.${info.fieldName}`;
    const handler = notes.handler ?? fields.get(path);
    return this.fail(thrown, { path, handler, caller: callerOf(context) }, notes, place);
  }

  answerContext(thrown: unknown, caller: Caller): unknown {
    return this.fail(thrown, { path: 'context', handler: undefined, caller }, {});
  }

  private fail(
    thrown: unknown,
    call: Pick<FailedCall<Reply>, 'path' | 'handler' | 'caller'>,
    notes: Notes,
    place?: Place,
  ) {
    const throwing = (error: unknown): Reply => {
      markAnswer(notes, error);
      return () => {
        throw error;
      };
    };
    const parameters = call.handler && this.parameters.get(call.handler.method);
    const reply = failCall<Reply>(
      thrown,
      {
        ...call,
        transport: 'graphql',
        hints: undefined,
        ownStatusOf: (error) => (isGraphqlsOwn(error) ? 400 : undefined),
        write(answer, error) {
          if (parameters && answer.status < 500) answer.errors = withSchemaNames(answer.errors, parameters);
          return throwing(toGraphqlError(answer, error, place));
        },
        writeResult: (result) => () => result,
        leaveToNest(error) {
          const rethrow = throwing(error);
          return () => (notes.leaveToNest ?? rethrow)(error);
        },
      },
      this.app,
    );
    return typeof reply === 'function' ? reply() : reply.then((settle) => settle());
  }

  private notesOf(info: unknown): Notes {
    if (!isObject(info)) return {};
    if (!this.notes.has(info)) this.notes.set(info, {});
    return this.notes.get(info)!;
  }
}

/** The resolvers of a federated reference or an abstract type have no arguments, so `info` comes one place earlier. */
function infoOf(args: unknown[]): unknown {
  return [args[3], args[2]].find((arg) => isObject(arg) && 'fieldNodes' in arg);
}

function markAnswer<T>(notes: Notes, error: T): T {
  (notes.answers ??= new Set()).add(error);
  return error;
}
