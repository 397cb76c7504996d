import { isError, isObject, orUndefined } from '../support/objects.js';
import { isErrorStatus } from '../support/statuses.js';
import type { Outcome, Recognizer, Reply } from './outcome.js';
import { fieldsOf, textOf } from './protobuf.js';

/** By gRPC's code. Each of the others says that the call itself was wrong. */
const OUTCOMES: Record<number, Outcome> = {
  2: 'broken', // UNKNOWN
  4: 'timeout', // DEADLINE_EXCEEDED
  8: { status: 429 }, // RESOURCE_EXHAUSTED
  12: 'broken', // UNIMPLEMENTED
  13: 'broken', // INTERNAL
  14: 'broken', // UNAVAILABLE
  15: 'broken', // DATA_LOSS
};

/** A failed call of @grpc/grpc-js, which Nest's `ClientGrpc` passes on. */
export const grpc: Recognizer = (error) => {
  const { code, details, metadata } = error;
  if (!isError(error) || typeof code !== 'number' || typeof details !== 'string') return undefined;
  if (!isObject(metadata) || typeof metadata.getMap !== 'function') return undefined;
  const trailers = metadata as { get(name: string): Buffer[] };
  return orUndefined(() => replyIn(trailers.get('grpc-status-details-bin')[0])) ?? OUTCOMES[code];
};

/** Reads back the `google.rpc.Status` that `rpcErrors()` writes. */
function replyIn(rpcStatus: Buffer): Reply | undefined {
  const detailsOf = (type: string) =>
    fieldsOf(rpcStatus, 3)
      .filter((any) => textOf(any, 1) === `type.googleapis.com/google.rpc.${type}`)
      .flatMap((any) => fieldsOf(any, 2));
  const pairs = detailsOf('ErrorInfo').flatMap((info) => fieldsOf(info, 3));
  const info = new Map(pairs.map((pair) => [textOf(pair, 1), textOf(pair, 2)]));
  const status = Number(info.get('status'));
  if (!isErrorStatus(status) || !info.has('code') || !info.has('pointer')) return undefined;

  const [first, ...others] = detailsOf('BadRequest')
    .flatMap((badRequest) => fieldsOf(badRequest, 1))
    .map((violation) => ({
      status,
      pointer: textOf(violation, 1),
      code: textOf(violation, 3)?.toLowerCase(),
      detail: textOf(violation, 2),
    }));
  const main = {
    status,
    pointer: info.get('pointer'),
    code: info.get('code'),
    detail: first?.detail ?? textOf(rpcStatus, 2),
    meta: orUndefined((): unknown => JSON.parse(info.get('meta')!)),
  };
  return { status, body: { errors: [main, ...others], meta: { truncated: info.has('truncated') } } };
}
