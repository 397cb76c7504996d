import type { CustomDecorator } from '@nestjs/common';
import { clientErrorFrom } from '../../errors/application.error.js';
import { sentenceDraft } from '../../errors/description.js';
import { failureOf, statusFailure } from '../../errors/failure.js';
import { offeredFormats } from '../../formats/route-formats.js';
import { UnpermittedParams } from '../../hints/unpermitted-params.decorator.js';
import { codePhrase } from '../../i18n/phrase.js';
import { sourceOf } from '../../nest/parameters.js';
import type { Route } from '../../routing/route.js';
import { readMetadata } from '../../support/classes.js';
import { WRONG_TYPE } from '../../validation/values/problems.js';
import { API_ERRORS } from '../api-errors.decorator.js';
import type { RouteInput } from '../route-inputs.js';
import { answerFor, answerFrom, rescueAnswers, type Answer, type DocumentedError } from './answers.js';
import { inputAnswers } from './input-answers.js';
import type { Refusals } from './refusals.js';

const METHODS_WITH_BODY = ['POST', 'PUT', 'PATCH', 'QUERY'];
const UNPERMITTED_PARAMS = (UnpermittedParams('raise') as CustomDecorator).KEY;

/** What a route's `@ApiErrors` and its controller's `@Rescue`s say. */
export function declaredAnswers(route: Route, { settings }: Refusals): Answer[] {
  const { type } = route.controller;
  const listed = [route.handler, type].flatMap((holder) => readMetadata<DocumentedError[]>(API_ERRORS, holder) ?? []);
  // Of two examples with one name the later counts, and a listed error knows more than its description.
  return [...rescueAnswers(type), ...listed.flatMap((error) => answerFor(error, settings, type) ?? [])];
}

/** What the platform and the module can answer before the handler runs, and the 500 that any route can give. */
export function impliedAnswers(route: Route, method: string, inputs: RouteInput[], refusals: Refusals): Answer[] {
  // The body's example comes last, so that it counts.
  const inOrder = inputs.toSorted((a, b) => Number(a.target?.source === 'body') - Number(b.target?.source === 'body'));
  return [
    ...parserAnswers(method, inputs, refusals),
    ...inOrder.flatMap((input) => [...inputAnswers(input, refusals), ...shapeAnswers(route, input, refusals)]),
    ...(offeredFormats(route) ? [{ ...refusals.coded(406, 'not_acceptable'), ...exampleOf(406) }] : []),
    answerFrom(statusFailure(500)),
  ];
}

function exampleOf(status: number): Pick<Answer, 'example'> {
  return { example: answerFrom(statusFailure(status)).example };
}

/** The body is parsed before routing, so these come whether or not the handler reads it. */
function parserAnswers(method: string, inputs: RouteInput[], refusals: Refusals): Answer[] {
  const takes = (...sources: unknown[]) => inputs.some(({ parameter }) => sources.includes(sourceOf(parameter.type)));
  const rare = (answer: Answer, isRare = true): Answer => ({ ...answer, isIncidental: isRare });
  // A percent sign that starts no escape, a broken gzip stream, a form that the upload parser refuses.
  const malformed = rare({ status: 400, codes: ['bad_request'] });
  const readsBody = takes('body', 'file');
  if (!readsBody && ['GET', 'HEAD'].includes(method)) return takes('path') ? [malformed] : [];

  const invalidJson = failureOf({ status: 400, path: [], code: 'invalid_json', phrase: codePhrase('invalid_json') });
  return [
    rare(answerFrom(invalidJson), !readsBody && !METHODS_WITH_BODY.includes(method)),
    malformed,
    rare(answerFrom(statusFailure(413)), !readsBody),
    rare(answerFrom(failureOf(sentenceDraft(415, 'json_expected'))), !readsBody),
    // Express refuses JSON that is a scalar.
    rare({ status: refusals.settings.validation.status, codes: [WRONG_TYPE.object.code] }, !takes('body')),
  ];
}

/** The refusals that are about an input's keys and depth, and about a body that no parser has read. */
function shapeAnswers(route: Route, { target, ownPipes }: RouteInput, refusals: Refusals): Answer[] {
  if (target?.source !== 'body' && target?.source !== 'query') return [];
  const { hints, validation } = refusals.settings;
  const meta = { count: validation.maxDepth };
  const location = target.source === 'query' ? target.source : undefined;
  const tooDeep = refusals.answer(
    clientErrorFrom({ status: 400, path: [], location, code: 'too_deep', meta, phrase: codePhrase('too_deep', meta) }),
  );
  const invalidEncoding = refusals.coded(400, 'invalid_encoding');
  if (target.kind === 'scalar') return [{ ...tooDeep, isIncidental: true }, ...(location ? [invalidEncoding] : [])];

  const ownMode = route.read<string>(UNPERMITTED_PARAMS);
  const forbids = !ownMode && ownPipes.some(({ options }) => options.strays === 'refuse');
  const isTerse = ownPipes.some(({ terseStatus }) => terseStatus !== undefined);
  const refusesStrays = forbids || (ownMode ?? hints.unpermittedParams) === 'raise';
  return [
    tooDeep,
    invalidEncoding,
    ...(refusesStrays ? [refusals.invalid(400, [isTerse ? 'bad_request' : 'unpermitted_parameter'])] : []),
    ...(target.source === 'body' ? [refusals.coded(415, 'unsupported_media_type')] : []),
  ];
}
