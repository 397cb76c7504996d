import { didYouMean } from './near-names.js';

// Node's own table changes between versions (413, 422), and codes must not.
const STATUSES = {
  bad_request: [400, 'Bad Request'],
  unauthorized: [401, 'Unauthorized'],
  payment_required: [402, 'Payment Required'],
  forbidden: [403, 'Forbidden'],
  not_found: [404, 'Not Found'],
  method_not_allowed: [405, 'Method Not Allowed'],
  not_acceptable: [406, 'Not Acceptable'],
  proxy_authentication_required: [407, 'Proxy Authentication Required'],
  request_timeout: [408, 'Request Timeout'],
  conflict: [409, 'Conflict'],
  gone: [410, 'Gone'],
  length_required: [411, 'Length Required'],
  precondition_failed: [412, 'Precondition Failed'],
  payload_too_large: [413, 'Payload Too Large'],
  uri_too_long: [414, 'URI Too Long'],
  unsupported_media_type: [415, 'Unsupported Media Type'],
  range_not_satisfiable: [416, 'Range Not Satisfiable'],
  expectation_failed: [417, 'Expectation Failed'],
  im_a_teapot: [418, "I'm a Teapot"],
  misdirected_request: [421, 'Misdirected Request'],
  unprocessable_entity: [422, 'Unprocessable Entity'],
  locked: [423, 'Locked'],
  failed_dependency: [424, 'Failed Dependency'],
  too_early: [425, 'Too Early'],
  upgrade_required: [426, 'Upgrade Required'],
  precondition_required: [428, 'Precondition Required'],
  too_many_requests: [429, 'Too Many Requests'],
  request_header_fields_too_large: [431, 'Request Header Fields Too Large'],
  unavailable_for_legal_reasons: [451, 'Unavailable For Legal Reasons'],
  internal_server_error: [500, 'Internal Server Error'],
  not_implemented: [501, 'Not Implemented'],
  bad_gateway: [502, 'Bad Gateway'],
  service_unavailable: [503, 'Service Unavailable'],
  gateway_timeout: [504, 'Gateway Timeout'],
  http_version_not_supported: [505, 'HTTP Version Not Supported'],
  variant_also_negotiates: [506, 'Variant Also Negotiates'],
  insufficient_storage: [507, 'Insufficient Storage'],
  loop_detected: [508, 'Loop Detected'],
  bandwidth_limit_exceeded: [509, 'Bandwidth Limit Exceeded'],
  not_extended: [510, 'Not Extended'],
  network_authentication_required: [511, 'Network Authentication Required'],
} as const;

const ALIASES = { content_too_large: 413, request_entity_too_large: 413, unprocessable_content: 422 } as const;

const CLASS_TITLES = {
  success: 'Success',
  redirection: 'Redirection',
  client_error: 'Client Error',
  server_error: 'Server Error',
};

export type StatusName = keyof typeof STATUSES | keyof typeof ALIASES;

/** An HTTP status from 400 to 599, or its name in snake case. */
export type Status = number | StatusName;

export type StatusCode = keyof typeof STATUSES | keyof typeof CLASS_TITLES;

const KNOWN = Object.entries(STATUSES);
const CODES = new Map<number, StatusCode>(KNOWN.map(([code, [status]]) => [status, code as StatusCode]));
const NUMBERS = new Map<string, number>([
  ...KNOWN.map(([code, [status]]) => [code, status] as const),
  ...Object.entries(ALIASES),
]);

export const STATUS_TITLES = {
  ...Object.fromEntries(KNOWN.map(([code, [, title]]) => [code, title])),
  ...CLASS_TITLES,
} as Record<StatusCode, string>;

/** The default code of a status: its name, or the name of its class where it has none. */
export function statusCode(status: number): StatusCode {
  return CODES.get(status) ?? (Object.keys(CLASS_TITLES)[Math.floor(status / 100) - 2] as StatusCode);
}

export function statusTitle(status: number): string {
  return STATUS_TITLES[statusCode(status)];
}

export function isFinalStatus(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 200 && (value as number) <= 599;
}

export function isErrorStatus(value: unknown): value is number {
  return isFinalStatus(value) && value >= 400;
}

export function allowsBody(status: number): boolean {
  return status !== 204 && status !== 205 && status !== 304;
}

export function toErrorStatus(status: unknown): number {
  const number = typeof status === 'string' ? NUMBERS.get(status) : status;
  if (isErrorStatus(number)) return number;
  const suggestion = typeof status === 'string' ? didYouMean(status, [...NUMBERS.keys()]) : '';
  throw new TypeError(`"${String(status)}" is not a status from 400 to 599 or the name of one.${suggestion}`);
}
