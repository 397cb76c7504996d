import type { HttpException } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import { entryFrom } from '../errors/description.js';
import { toEntry, toPath } from '../errors/entry.js';
import { statusFailure, type Failure } from '../errors/failure.js';
import {
  asText,
  isError,
  isObject,
  isPlainObject,
  isRecord,
  nonEmptyString,
  type Dictionary,
} from '../support/objects.js';
import { isFinalStatus, statusTitle } from '../support/statuses.js';
import { translationKeyOf } from '../support/text.js';
import { INVALID, problemDraft } from '../validation/values/problems.js';
import { isMulterError } from './library-errors.js';

/** Where Nest's name for a status is not that of every Node release. */
const NEST_TITLES: Record<number, string> = {
  413: 'Payload Too Large',
  421: 'Misdirected',
  422: 'Unprocessable Entity',
};

/** The key under which Nest says that it has left errors out. */
const OMITTED = '...';

/** What it reads of an exception is listed in `factsOf` too. */
export function describeHttpException(exception: HttpException): Failure {
  const status = exception.getStatus();
  if (!isFinalStatus(status)) return statusFailure(500);

  const response: unknown = exception.getResponse();
  // An error as the body was not written for clients.
  const body: Dictionary = isError(response) ? {} : isRecord(response) ? response : { message: response };
  const { message, error, statusCode, errorCode, code: bodyCode, ...members } = body;
  const code = asText((exception as { errorCode?: unknown }).errorCode ?? errorCode ?? bodyCode);

  const isNestBody = status < 500 && statusCode === status && typeof error === 'string';
  if (isNestBody && isGrouped(message) && code === undefined && Object.keys(members).length === 0)
    return describeGrouped(message, exception);

  const said = message ?? error;
  const texts = (Array.isArray(said) ? said : [said]).map(textOf).filter((text) => text !== undefined);
  if (members.status === status) delete members.status;
  // Nest's own bodies have `statusCode`, and repeat the name of the status in `error`.
  if (
    error !== undefined &&
    !isError(error) &&
    (isObject(error) || (message !== undefined && statusCode === undefined))
  )
    members.error = error;
  if (texts.length === 0 && isRecord(message) && !isError(message)) members.message = message;

  const description = descriptionOf(exception, body);
  if (description !== undefined) members.description ??= description;

  const meta = status < 500 ? members : undefined;
  const pointer = isMulterError(exception.cause) ? nonEmptyString(exception.cause.field) : undefined;
  const details = texts.length > 0 ? texts.map((text) => clientText(text, exception)) : [undefined];
  // A locale file's one sentence for the code would make several messages all the same.
  const entries = details.map((detail) =>
    entryFrom({ code: details.length === 1 ? code : undefined, detail, pointer, meta }, status, code),
  );
  return { status, entries };
}

/** The messages of a `ValidationPipe` with `errorFormat: 'grouped'`, by dotted path. */
function isGrouped(message: unknown): message is Record<string, string[]> {
  const lists = isPlainObject(message) ? Object.entries(message).filter(([path]) => path !== OMITTED) : [];
  const isTexts = (list: unknown) => Array.isArray(list) && list.length > 0 && list.every(nonEmptyString);
  return lists.length > 0 && lists.every(([, list]) => isTexts(list));
}

function describeGrouped(
  { [OMITTED]: omitted, ...groups }: Record<string, string[]>,
  exception: HttpException,
): Failure {
  const status = exception.getStatus();
  const entries = Object.entries(groups).flatMap(([pointer, texts]) =>
    texts.map((text) => toEntry(problemDraft({ ...INVALID, ownText: text }, { status, path: toPath(pointer) }))),
  );
  return { status, entries, truncated: omitted !== undefined };
}

/** A description given as a string is kept only in the body's `error`, which otherwise holds the name of the status. */
function descriptionOf(exception: HttpException, { message, error, statusCode }: Dictionary): string | undefined {
  const { options } = exception as unknown as { options?: { description?: unknown } };
  const isNestBody = message !== undefined && statusCode !== undefined;
  const text = nonEmptyString(options?.description) ?? (isNestBody ? nonEmptyString(error) : undefined);
  const status = exception.getStatus();
  if (text === undefined || text === statusTitle(status)) return undefined;
  const titles = [statusTitle(status), STATUS_CODES[status], NEST_TITLES[status]];
  return titles.some((title) => title?.toLowerCase() === text.toLowerCase()) ? undefined : text;
}

function textOf(item: unknown): string | undefined {
  return isRecord(item) && !isError(item) ? nonEmptyString(item.message) : asText(item);
}

/** Drops a leading class name, as in the throttler's message. The bare name of the status is left to translation. */
function clientText(text: string, exception: HttpException): string | undefined {
  if (translationKeyOf(text)) return undefined;
  // A minifier changes the throttler's class name, but not its message.
  const prefix = [`${exception.name}: `, 'ThrottlerException: '].find((start) => text.startsWith(start));
  const bare = text.slice(prefix?.length);
  return bare.toLowerCase() === statusTitle(exception.getStatus()).toLowerCase() ? undefined : bare;
}
