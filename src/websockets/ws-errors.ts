import { BaseWsExceptionFilter, WsException } from '@nestjs/websockets';
import type { Caught } from '../nest/call-handlers.js';
import { hookGateways, keepUpgradeRequests } from '../nest/ws-handlers.js';
import { isError } from '../support/objects.js';
import { aBoolean, shape } from '../support/option-checks.js';
import { afterAppFilter } from '../transports/app-filters.js';
import { failCall } from '../transports/call-outlet.js';
import { refuseRescueOn } from '../transports/call-rescue.js';
import { CallValidation, hintsOf } from '../transports/call-validation.js';
import { errorReply } from '../transports/error-reply.js';
import type { TransportApp } from '../ways/transport.js';
import type { ErrorsTransport } from '../ways/transports.options.js';
import { ackOf, callerOf, emit, sendResult } from './sockets.js';

export interface WsErrorsOptions {
  /** Default false. `true` answers a message's acknowledgement with its failure, in place of the `exception` event. */
  ack?: boolean;
}

/** Answers and validates the messages of gateways, on socket.io and ws. */
export function wsErrors(options: WsErrorsOptions = {}): ErrorsTransport {
  shape({ ack: aBoolean })(options, 'wsErrors');
  return {
    name: 'wsErrors',
    attach(app) {
      if (app.settings.localization.languages.isNegotiated) keepUpgradeRequests(app.config);
      const validation = new CallValidation(app, { requestOf: ([client]) => client, hintsKeyOf: ([, data]) => data });
      const check = hookGateways(app.modules, {
        fail: (caught) => afterAppFilter(caught, (error) => answer(error, caught, options, app)),
        bind: validation.bind,
        prepared: refuseRescueOn,
      });
      return {
        afterInit() {
          check(app.config);
          validation.pipeChanges.warnAtBoot();
        },
      };
    },
  };
}

function answer(thrown: unknown, { host, handler, leaveToNest }: Caught, options: WsErrorsOptions, app: TransportApp) {
  const args = host.getArgs<unknown[]>();
  const [client, data] = args;
  const pattern = host.switchToWs().getPattern();
  const ack = options.ack ? ackOf(args) : undefined;
  return failCall<unknown>(
    thrown,
    {
      transport: 'ws',
      path: String(pattern),
      handler,
      caller: callerOf(client),
      hints: hintsOf(data),
      ownStatusOf,
      write(answer) {
        const reply = { ...errorReply(answer), cause: { pattern } };
        return ack ? ack(reply) : emit(client, 'exception', reply);
      },
      writeResult: (result) => sendResult(client, result, ackOf(args)),
      leaveToNest(error) {
        if (!ack) return leaveToNest(error);
        const toAck = { emit: (_event: string, reply: unknown) => ack(reply) };
        return new BaseWsExceptionFilter().handleError(toAck, error, { pattern, data });
      },
    },
    app,
  );
}

/** Nest hides an error that a `WsException` only wraps. */
function ownStatusOf(error: unknown): number | undefined {
  if (!(error instanceof WsException)) return undefined;
  return isError(error.getError()) ? 500 : 400;
}
