import { sentenceDraft, type ErrorHeaders } from '../errors/description.js';
import { failureFrom, failureOf, statusFailure, type Failure } from '../errors/failure.js';
import { codePhrase } from '../i18n/phrase.js';
import { refusedTextOf } from '../platform/request-body.js';
import { isError, isObject, isRecord, nonEmptyString, orUndefined, type Dictionary } from '../support/objects.js';
import { isErrorStatus, statusTitle } from '../support/statuses.js';
import { problemDraft } from '../validation/values/problems.js';
import { jsonMistakeIn } from './json-position.js';
import { describeRouteSchemaError } from './route-schemas.js';

type LibraryError = Error & Dictionary;

const MULTER_CODE = /^(?:LIMIT_(?:PART|FILE|FIELD|UNEXPECTED)_[A-Z_]+|MISSING_FIELD_NAME)$/;
const FASTIFY_JSON_CODES = ['FST_ERR_CTP_INVALID_JSON_BODY', 'FST_ERR_CTP_EMPTY_JSON_BODY'];

/**
 * The errors of the HTTP stack, each by its signature. A `status` alone is not enough: an SDK's error carries its
 * upstream's, and that 401 is not this client's fault.
 */
export function describeLibraryError(error: unknown, validationStatus: number): Failure | undefined {
  if (!isError(error)) return undefined;
  return (
    describeParserError(error, validationStatus) ??
    describeRouteSchemaError(error) ??
    describeBoom(error) ??
    describeMulter(error) ??
    describeHttpError(error)
  );
}

/** Nest's upload interceptors for Fastify have an error of their own, with multer's codes. */
export function isMulterError(error: unknown): error is LibraryError {
  if (!isError(error) || typeof error.code !== 'string') return false;
  // The name is that of the class, which a minifier changes.
  return MULTER_CODE.test(error.code) || ['MulterError', 'MultipartError'].includes(error.name);
}

function describeParserError(error: LibraryError, validationStatus: number): Failure | undefined {
  // The parsers' own messages quote the body, or the URL.
  if (error.type === 'entity.parse.failed' && error.name === 'SyntaxError') {
    const text = refusedTextOf(error);
    if (!isJsonScalar(text)) return invalidJson(text);
    // Express refuses a top-level scalar, which is still valid JSON.
    return failureOf(problemDraft({ code: 'not_an_object' }, { status: validationStatus, path: [] }));
  }
  // Older releases of Fastify 5 raise the SyntaxError itself.
  const isBareSyntaxError = error.name === 'SyntaxError' && error.statusCode === 400 && error.expose === undefined;
  if (isBareSyntaxError || FASTIFY_JSON_CODES.includes(error.code as string)) return invalidJson(refusedTextOf(error));
  if (error.code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE') return unsupported('json_expected');
  if (error.type === 'encoding.unsupported' && error.status === 415)
    return unsupported('json_unencoded', { 'Accept-Encoding': 'identity' });
  if (error.type === 'entity.too.large' || error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') return statusFailure(413);
  if (error.name === 'URIError' && error.status === 400) return statusFailure(400);
  return undefined;
}

function describeBoom({ isBoom, output, data }: LibraryError): Failure | undefined {
  if (isBoom !== true || !isRecord(output) || !isErrorStatus(output.statusCode)) return undefined;
  // hapi's HTTP client raises its upstream's status as a Boom.
  if (isRecord(data) && data.isResponseError === true) return undefined;
  return exposed(output.statusCode, isRecord(output.payload) && output.payload.message, output.headers);
}

function describeMulter(error: LibraryError): Failure | undefined {
  if (!isMulterError(error)) return undefined;
  return failureFrom({
    status: error.code === 'LIMIT_FILE_SIZE' ? 413 : 400,
    detail: error.message,
    pointer: nonEmptyString(error.field),
  });
}

function describeHttpError(error: LibraryError): Failure | undefined {
  const { statusCode: status, expose, code, message, headers } = error;
  if (!isErrorStatus(status)) return undefined;
  if (typeof expose === 'boolean' && error.status === status)
    return exposed(status, expose && message, headers, expose);
  const isFastifyError = error.name === 'FastifyError' || (typeof code === 'string' && code.startsWith('FST_'));
  return isFastifyError ? exposed(status, message, headers) : undefined;
}

function exposed(status: number, message: unknown, headers: unknown, isForClients = status < 500): Failure {
  const detail = isForClients && message !== statusTitle(status) ? nonEmptyString(message) : undefined;
  return failureFrom({ status, detail, headers: isRecord(headers) ? (headers as ErrorHeaders) : undefined });
}

function invalidJson(text: string | undefined): Failure {
  const meta = text === undefined ? undefined : jsonMistakeIn(text);
  return failureOf({ status: 400, path: [], code: 'invalid_json', phrase: codePhrase('invalid_json'), meta });
}

function isJsonScalar(text: string | undefined): boolean {
  const value = orUndefined((): unknown => JSON.parse(text!));
  return value !== undefined && !isObject(value);
}

/** RFC 9110 has a 415 say what would have been accepted. */
function unsupported(sentence: 'json_expected' | 'json_unencoded', headers?: ErrorHeaders): Failure {
  return { ...failureOf(sentenceDraft(415, sentence)), headers: { Accept: 'application/json', ...headers } };
}
