import * as microservices from '@nestjs/microservices';
import { BASE, type ErrorEntry } from '../errors/entry.js';
import type { Class } from '../support/classes.js';
import { toJson } from '../support/text.js';
import type { Answer } from '../ways/error-way.js';
import type { GrpcCall } from './messages.js';
import { field, numberField } from './protobuf.js';

// Only Nest 12 has it.
const { GrpcException } = { ...microservices } as { GrpcException?: Class<{ getError(): object }> };

const CODES = {
  CANCELLED: { code: 1, statuses: [499] },
  INVALID_ARGUMENT: { code: 3, statuses: [400, 406, 411, 414, 415, 422, 431] },
  DEADLINE_EXCEEDED: { code: 4, statuses: [408, 504] },
  NOT_FOUND: { code: 5, statuses: [404, 410] },
  PERMISSION_DENIED: { code: 7, statuses: [403, 451] },
  RESOURCE_EXHAUSTED: { code: 8, statuses: [413, 429, 507] },
  ABORTED: { code: 10, statuses: [409] },
  OUT_OF_RANGE: { code: 11, statuses: [416] },
  UNIMPLEMENTED: { code: 12, statuses: [405, 501] },
  UNAVAILABLE: { code: 14, statuses: [502, 503] },
  UNAUTHENTICATED: { code: 16, statuses: [401, 407] },
};
const ALREADY_EXISTS = 6;
const FAILED_PRECONDITION = 9;
const INTERNAL = 13;

// Clients refuse trailers of more than 8 KB. The message may be percent-encoded to three times its bytes, and the
// details grow by a third in base64: 1,500 + 6,000, which leaves room for the names.
const MAX_TEXT_BYTES = 500;
const MAX_DETAILS_BYTES = 4500;
const MAX_NAME_BYTES = 255;
/** Of a `google.protobuf.Any` around its value, and of the flag `truncated`. */
const SPARE_BYTES = 80;

/** What @grpc/grpc-js takes for a call's status. The details are a `google.rpc.Status`, laid out as in Google's AIP-193. */
export function grpcError(answer: Answer, call: GrpcCall): object {
  const code = grpcCodeOf(answer);
  const details = cutBytes(answer.errors[0].detail, MAX_TEXT_BYTES);
  const head = [numberField(1, code), field(2, details)];
  const info = errorInfo(answer, call);

  const all = answer.errors.length > 1 || answer.errors[0].pointer !== BASE ? answer.errors : [];
  const violations = fitting(all, MAX_DETAILS_BYTES - Buffer.concat([...head, ...info]).length - 2 * SPARE_BYTES);
  if (answer.meta.truncated || violations.length < all.length) info.push(metadataField('truncated', 'true'));

  const status = [...head, detail('ErrorInfo', info), ...(all.length > 0 ? [detail('BadRequest', violations)] : [])];
  const metadata = new (call.metadata.constructor as new () => GrpcCall['metadata'])();
  metadata.set('grpc-status-details-bin', Buffer.concat(status));
  return { code, message: details, details, metadata };
}

/** The status that one of Nest's `Grpc…Exception`s stands for. */
export function grpcExceptionOf(error: unknown): object | undefined {
  return GrpcException && error instanceof GrpcException ? error.getError() : undefined;
}

function grpcCodeOf({ status, errors }: Answer): number {
  if (errors[0].code === 'taken') return ALREADY_EXISTS;
  const known = Object.values(CODES).find(({ statuses }) => statuses.includes(status));
  return known?.code ?? (status < 500 ? FAILED_PRECONDITION : INTERNAL);
}

function errorInfo({ status, errors: [first], meta }: Answer, call: GrpcCall): Buffer[] {
  const whole = (value: unknown) => {
    const json = value === undefined ? undefined : toJson(value);
    return json && Buffer.byteLength(json) <= MAX_TEXT_BYTES ? json : undefined;
  };
  const metadata = {
    status: String(status),
    code: cutBytes(first.code, MAX_NAME_BYTES),
    pointer: cutBytes(first.pointer, MAX_NAME_BYTES),
    meta: whole(first.meta),
    requestId: meta.requestId && cutBytes(meta.requestId, MAX_NAME_BYTES),
    hints: meta.hints?.map((_, index, hints) => whole(hints.slice(0, index + 1))).findLast(Boolean),
  };
  return [
    field(1, reasonOf(first)),
    field(2, cutBytes(call.getPath?.().split('/')[1] ?? '', MAX_NAME_BYTES)),
    ...Object.entries(metadata).flatMap(([key, value]) => (value === undefined ? [] : metadataField(key, value))),
  ];
}

/** The field violations of as many entries as there is room for. */
function fitting(entries: ErrorEntry[], room: number): Buffer[] {
  const violations: Buffer[] = [];
  for (const entry of entries) {
    const violation = field(1, [
      field(1, cutBytes(entry.pointer, MAX_NAME_BYTES)),
      field(2, cutBytes(entry.detail, MAX_TEXT_BYTES)),
      field(3, reasonOf(entry)),
    ]);
    room -= violation.length;
    if (room < 0) break;
    violations.push(violation);
  }
  return violations;
}

function reasonOf({ code }: ErrorEntry): string {
  return code
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, '_')
    .slice(0, 63);
}

function metadataField(key: string, value: string): Buffer {
  return field(3, [field(1, key), field(2, value)]);
}

function detail(type: 'ErrorInfo' | 'BadRequest', fields: Buffer[]): Buffer {
  return field(3, [field(1, `type.googleapis.com/google.rpc.${type}`), field(2, fields)]);
}

/** Whole characters only. It also mends a lone surrogate, at which @grpc/grpc-js would throw. */
function cutBytes(text: string, length: number): string {
  const bytes = Buffer.alloc(length);
  return bytes.toString('utf8', 0, bytes.write(text));
}
