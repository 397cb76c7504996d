import { RpcException } from '@nestjs/microservices';
import { from, mergeAll, of, throwError, type Observable } from 'rxjs';
import { warnOfHidingFilters } from '../filters/hiding-filters.js';
import type { Caught } from '../nest/call-handlers.js';
import { globalFilters } from '../nest/filters.js';
import { hookMessageHandlers, internalErrorReply } from '../nest/rpc-handlers.js';
import { isError } from '../support/objects.js';
import { afterAppFilter } from '../transports/app-filters.js';
import { failCall } from '../transports/call-outlet.js';
import { refuseRescueOn } from '../transports/call-rescue.js';
import { CallValidation, hintsOf } from '../transports/call-validation.js';
import { errorReply } from '../transports/error-reply.js';
import type { TransportApp } from '../ways/transport.js';
import type { ErrorsTransport } from '../ways/transports.options.js';
import { grpcError, grpcExceptionOf } from './grpc-error.js';
import { callerOf, contextOf, grpcCallOf, patternNameOf } from './messages.js';

/** Answers and validates the messages of microservices: TCP, Redis, NATS, MQTT, RabbitMQ, Kafka and gRPC. */
export function rpcErrors(): ErrorsTransport {
  return {
    name: 'rpcErrors',
    attach(app) {
      const validation = new CallValidation(app, { requestOf: contextOf, hintsKeyOf: contextOf });
      hookMessageHandlers(app.modules, {
        fail: (caught) => afterAppFilter(caught, (error) => answer(error, caught, app)),
        bind: validation.bind,
        prepared: refuseRescueOn,
      });
      let hasHttp = false;
      return {
        beforeInit: () => void (hasHttp = true),
        afterInit() {
          validation.pipeChanges.warnAtBoot();
          // An app with an HTTP server has been warned already.
          if (!hasHttp) warnOfHidingFilters(globalFilters(app.config));
        },
      };
    },
  };
}

/** Like Nest's own filter it returns a stream that fails, since brokers decide on redelivery from that. */
function answer(thrown: unknown, { host, handler, leaveToNest }: Caught, app: TransportApp): Observable<unknown> {
  const args = host.getArgs<unknown[]>();
  const grpcCall = grpcCallOf(args);
  const reply = failCall<Observable<unknown>>(
    thrown,
    {
      transport: 'rpc',
      path: patternNameOf(handler),
      handler,
      caller: callerOf(args),
      hints: hintsOf(contextOf(args)),
      ownStatusOf: (error) => (grpcCall && grpcExceptionOf(error) ? 400 : ownStatusOf(error)),
      write: (answer) =>
        failing(grpcCall ? grpcError(answer, grpcCall) : Object.assign(internalErrorReply(), errorReply(answer))),
      writeResult: (result) => of(result),
      leaveToNest(error) {
        const own = grpcCall && grpcExceptionOf(error);
        return own ? failing(own) : (leaveToNest(error) as Observable<unknown>);
      },
    },
    app,
  );
  return reply instanceof Promise ? from(reply).pipe(mergeAll()) : reply;
}

/** Nest hides an error that an `RpcException` only wraps. */
function ownStatusOf(error: unknown): number | undefined {
  if (!(error instanceof RpcException)) return undefined;
  return isError(error.getError()) && error.getError() !== error ? 500 : 400;
}

function failing(error: object): Observable<never> {
  return throwError(() => error);
}
