import { DefaultValuePipe } from '@nestjs/common';
import type { Class } from '../../support/classes.js';
import { logger } from '../../support/logger.js';
import { orUndefined } from '../../support/objects.js';
import { targetAmong } from '../parameters/parameter-pipes.js';
import { replacementOf, validatorsOf } from '../parameters/stock-pipes.js';
import type { Target } from '../parameters/targets.js';
import { isValidating, keepsOwnAnswer, type AppPipe } from '../pipes/app-pipes.js';
import { hidesAny } from '../plans/class-transformer.js';
import { hasRules } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';
import type { ValidationSettings } from '../validation.options.js';
import { placeOf, type DeclaredParameter } from '../parameters/declared-pipes.js';
import { listed, type Finding } from './findings.js';

const CHANGES = {
  implicit:
    "The pipe's enableImplicitConversion is now strict: 'false' is false, and a value that is not of its type, such as 'yes' for a boolean, is refused before any @Transform. Remove the option: the module converts text without it.",
  factory: "The pipe's exceptionFactory is not used. Shape the answer with the option exceptionsApp, or remove it.",
  status: "The pipe's errorHttpStatusCode is not used. Set the option validation: { status }.",
  whitelist:
    'The pipe lacks whitelist, but keys that a DTO does not declare are now removed. To keep them, set the option validation: { whitelist: false }. To agree, give the pipe whitelist: true.',
  transform:
    'The pipe lacks transform, but handlers now get instances, with converted values, defaults and the results of @Transform. Check the handlers, then give the pipe transform: true.',
  order:
    'The pipe now gets the instance, after its @Transform and @Expose, where it got the input. If it validates, remove it. If it needs the input, put new ValidationPipe({ whitelist: true, transform: true }) after it.',
};

/** Names what the app's pipes ask for and the module does not do. A pipe that loses nothing gets no line. */
export function warnOfPipes(parameters: readonly DeclaredParameter[], settings: ValidationSettings): void {
  const changes = parameters.flatMap((declared) => changesOf(declared, settings));
  if (changes.length === 0) return;
  logger.warn(listed("ErrorsModule validates in place of the app's pipes, with these differences.", changes));
}

function changesOf(declared: DeclaredParameter, settings: ValidationSettings): Finding[] {
  const { parameter, pipes } = declared;
  const target = pipes.length > 0 ? targetAmong(parameter, pipes) : undefined;
  if (!target || target.use) return [];
  const at = (change: string, all: readonly AppPipe[]) => all.map((pipe): Finding => [change, nameOf(pipe, declared)]);
  const lostAnswers = (all: readonly AppPipe[]) => [
    ...at(
      CHANGES.factory,
      all.filter((pipe) => (pipe.forClasses ?? pipe.forSchemas)?.hasOwnFactory),
    ),
    ...at(
      CHANGES.status,
      all.filter((pipe) => ![400, settings.status].includes((pipe.forClasses ?? pipe.forSchemas)!.status)),
    ),
  ];

  if (target.kind === 'scalar') {
    const classPipes = pipes.filter(({ forClasses }) => forClasses);
    const converts = target.source !== 'body' && target.text.type !== 'string';
    return converts && !classPipes.some(({ forClasses }) => forClasses!.transforms)
      ? at(CHANGES.transform, classPipes)
      : [];
  }
  const ofSchemas = lostAnswers(parameter.schema ? pipes.filter(({ forSchemas }) => forSchemas?.isStock) : []);
  const { type } = target;
  if (!type) return ofSchemas;

  const validators = validatorsOf(type, parameter.metatype, pipes);
  if (validators.length === 0) {
    const later = pipes.filter(
      (pipe) => pipe.scope !== 'global' && !isValidating(pipe) && !(pipe.pipe instanceof DefaultValuePipe),
    );
    const isAffected =
      target.kind === 'dto' && !target.name && later.length > 0 && fieldsOf(type, settings).some(isReshaped);
    return [...ofSchemas, ...(isAffected ? at(CHANGES.order, later) : [])];
  }
  const hasAny = (option: 'whitelists' | 'transforms') => validators.some(({ forClasses }) => forClasses[option]);
  const isMade = validators.some((validator) => replacementOf(validator, validators, pipes) === 'instance');
  const hasOptions = isMade && validators.some(({ forClasses }) => forClasses.transformOptions);
  const gotInput = !validators.some(({ forClasses }) => forClasses.changesValue);
  return [
    ...ofSchemas,
    ...lostAnswers(validators.filter((validator) => validator.forClasses.isStock && !keepsOwnAnswer(validator))),
    ...at(CHANGES.implicit, fieldsOf(type, settings).some(isScalar) ? validators.filter(convertsImplicitly) : []),
    ...(settings.whitelist && !hasAny('whitelists') ? at(CHANGES.whitelist, validators) : []),
    ...(!hasAny('transforms') && (hasOptions || differs(target, type, settings, isMade, gotInput))
      ? at(CHANGES.transform, validators)
      : []),
  ];
}

/** Whether the handler's value is not what a pipe without `transform` gave it: the input, or a plain copy of the instance. */
function differs(
  { source }: Target,
  type: Class,
  settings: ValidationSettings,
  isMade: boolean,
  gotInput: boolean,
): boolean {
  const fields = fieldsOf(type, settings);
  const isConverted = ({ text, hasScalarType }: Field) =>
    (text.isList || (text.type ?? 'string') !== 'string') && (gotInput || !hasScalarType);
  if (source !== 'body' && fields.some(isConverted)) return true;
  if (!isMade) return false;
  if (classesBelow(type, settings).some((below) => hidesAny(below, [...quietPlans(settings).of(below).properties])))
    return true;
  const isFilled = ({ hasScalarType, hint }: Field) =>
    hasScalarType || hint?.container === Map || hint?.container === Set;
  return (
    fields.some(isReshaped) || (gotInput && (fields.some(isFilled) || classesBelow(type, settings).some(hasDefaults)))
  );
}

function convertsImplicitly({ forClasses }: AppPipe): boolean {
  return !!forClasses?.isPlannable && !!forClasses.transformOptions?.enableImplicitConversion;
}

function isScalar({ text }: Field): boolean {
  return !!text.type && !text.isList;
}

function isReshaped({ isTransformed, name, property }: Field): boolean {
  return isTransformed || name !== property;
}

function hasDefaults(type: Class): boolean {
  return !!orUndefined(() => Object.values(new (type as new () => object)()).some((value) => value !== undefined));
}

function fieldsOf(type: Class, settings: ValidationSettings): Field[] {
  return classesBelow(type, settings).flatMap((below) => quietPlans(settings).of(below).fields);
}

function classesBelow(type: Class, settings: ValidationSettings): Class[] {
  const classes = new Set([type]);
  for (const known of classes) {
    for (const { hint, impliedType } of quietPlans(settings).of(known).fields) {
      const nested = hint?.fixed ?? impliedType;
      if (hasRules(nested)) classes.add(nested);
    }
  }
  return [...classes];
}

/** The rules of all groups. */
function quietPlans(settings: ValidationSettings) {
  return settings.plansFor({ strays: 'keep' });
}

function nameOf({ pipe, scope }: AppPipe, declared: DeclaredParameter): string {
  const name = pipe.constructor === Object ? 'pipe' : pipe.constructor.name;
  const { route } = declared;
  if (scope === 'global') return `the global ${name}`;
  return `the ${name} on ${{ controller: route.controller.type.name, route: route.name, parameter: placeOf(declared) }[scope]}`;
}
