import { DefaultValuePipe, ParseArrayPipe, ParseFilePipe, type PipeTransform } from '@nestjs/common';
import { toEntry, type ErrorEntry, type Path } from '../../errors/entry.js';
import { statusFailure } from '../../errors/failure.js';
import { sourceOf } from '../../nest/parameters.js';
import { isPlainObject, orUndefined } from '../../support/objects.js';
import { statusCode } from '../../support/statuses.js';
import type { EngineOptions } from '../../validation/engine/cursor.js';
import { dtoUseOf } from '../../validation/pipes/dto.pipe.js';
import { replacementOf, validatorsOf } from '../../validation/parameters/stock-pipes.js';
import type { Target } from '../../validation/parameters/targets.js';
import { isValidating, keepsOwnAnswer, type AppPipe } from '../../validation/pipes/app-pipes.js';
import { isParsePipe, traced } from '../../validation/pipes/parse-pipes.js';
import { fileProblem, uploadFieldOf } from '../../validation/pipes/upload-failures.js';
import { BLANK, INVALID, problemDraft, WRONG_TYPE, type Problem } from '../../validation/values/problems.js';
import { scalarTypeOf } from '../../validation/values/scalars.js';
import type { RouteInput } from '../route-inputs.js';
import { opened, type Answer } from './answers.js';
import { codesOf } from './plan-codes.js';
import type { Refusals } from './refusals.js';

/** What one parameter's pipes can answer. */
export function inputAnswers(input: RouteInput, refusals: Refusals): Answer[] {
  const { target, ownPipes, pipes, parameter } = input;
  const validators = target?.type ? validatorsOf(target.type, parameter.metatype, pipes) : [];
  const isNamed = pipes.some(({ pipe }) => dtoUseOf(pipe));
  const inCharge = isNamed
    ? []
    : validators.filter((validator) => replacementOf(validator, validators, pipes) === 'none');
  const { status, isOn } = refusals.settings.validation;

  const ofOwnPipes = ownPipes.flatMap(({ options, terseStatus }) => {
    if (terseStatus !== undefined) return [refusals.invalid(terseStatus, [statusCode(terseStatus)])];
    if (inCharge.length > 0) return [];
    return refusals.invalid(
      options.status,
      target && codesOf(target, options.plans),
      target && exampleOf(target, options),
    );
  });
  const statuses = [
    ...inCharge.map((pipe) => (keepsOwnAnswer(pipe) ? pipe.forClasses.status : status)),
    ...(target?.kind === 'schema' ? [status] : []),
  ];
  const isOpaque = ({ pipe, scope, ...known }: AppPipe) =>
    isValidating({ pipe, scope, ...known })
      ? !isOn || inCharge.length > 0 || !!known.forClasses?.expectedType
      : // A request-scoped pipe has only a plain stand-in until its request.
        !isKnown(pipe) && (scope === 'parameter' || isPlainObject(pipe));
  const doubtful = pipes.filter(isOpaque).flatMap(({ forClasses }) => [400, status, forClasses?.status ?? 400]);
  return [
    ...ofOwnPipes,
    ...statuses.map((own) => refusals.invalid(own, undefined)),
    ...pipes.flatMap(({ pipe }) => (isParsePipe(pipe) ? parseAnswers(pipe, input, refusals) : [])),
    ...doubtful.map((own) => ({ status: own, isIncidental: true })),
  ];
}

function isKnown(pipe: PipeTransform): boolean {
  return isParsePipe(pipe) || pipe instanceof DefaultValuePipe || !!dtoUseOf(pipe);
}

/** Has a stand-in for the pipe fail with the pipe's own exception, which tells its status and any code of the app's. */
function parseAnswers(pipe: PipeTransform, { parameter }: RouteInput, refusals: Refusals): Answer[] {
  const { exceptionFactory } = pipe as unknown as { exceptionFactory(this: void, message: string): Error };
  const values = sourceOf(parameter.type) === 'path' ? ['text'] : [undefined, 'text'];
  const message = pipe instanceof ParseFilePipe ? 'File is required' : 'Validation failed (a value is expected)';
  return values.flatMap((value) => {
    const error = orUndefined(() => exceptionFactory(message));
    if (!(error instanceof Error))
      return { status: 400, example: { name: 'bad_request', failure: statusFailure(400) } };
    const failing = Object.assign(Object.create(pipe) as PipeTransform, {
      transform() {
        throw error;
      },
    });
    const data = parameter.data ?? (pipe instanceof ParseFilePipe ? uploadFieldOf(refusals.route) : undefined);
    orUndefined((): unknown => traced(failing, { ...parameter, data }).transform(value, { type: 'custom' }));
    const answer = refusals.answer(error);
    if (pipe instanceof ParseFilePipe && value) {
      // The stand-in has failed as a validator of the app's own would.
      const ofValidators = pipe.getValidators().map((validator) => fileProblem(validator).code);
      return {
        status: answer.status,
        codes: answer.codes?.flatMap((code) => (code === INVALID.code ? ofValidators : code)),
      };
    }
    // Its items may be of any type, or DTOs.
    return pipe instanceof ParseArrayPipe ? opened(answer) : answer;
  });
}

/** An example about one of the route's own fields. */
function exampleOf(target: Target, { status, plans }: EngineOptions): ErrorEntry | undefined {
  const location = target.source === 'body' ? undefined : target.source;
  const path = target.name ? [target.name] : [];
  const entry = (problem: Problem, ...keys: Path) =>
    toEntry(problemDraft(problem, { status, location, path: [...path, ...keys] }));

  if (target.kind === 'scalar') return entry(WRONG_TYPE[target.text.type ?? 'array']);
  if (target.kind === 'schema') return undefined;
  const index = target.use?.isList ? [0] : [];
  if (target.kind === 'mixed') {
    const { type } = target.use;
    return typeof type === 'object'
      ? entry(BLANK, ...index, type.key)
      : entry(WRONG_TYPE[scalarTypeOf(type)!], ...index);
  }
  const { fields } = plans.of(target.type);
  const required = fields.find(
    ({ conditions, rules }) => conditions.length === 0 && rules.some(({ meaning }) => meaning?.role === 'type'),
  );
  if (required && !location) return entry(BLANK, ...index, required.name);
  const typed = fields.find(({ text, nested }) => text.type && !text.isList && !nested);
  return typed && entry(WRONG_TYPE[typed.text.type!], ...index, typed.name);
}
