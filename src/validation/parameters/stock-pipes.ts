import type { Class } from '../../support/classes.js';
import type { EngineOptions } from '../engine/cursor.js';
import { keepsOwnAnswer, type AppPipe, type ClassPipe } from '../pipes/app-pipes.js';
import type { ValidationSettings } from '../validation.options.js';
import { cleaningPipe, instancePipe, rulesPipe } from './own-pipes.js';
import type { Pipe } from './argument.js';
import { tracedClassPipe } from './wrapped-pipes.js';

// What takes the place of each `ValidationPipe` that validates one DTO parameter.

export type Validator = AppPipe & { forClasses: ClassPipe };

/**
 * - `instance`: `instancePipe` makes the instance, or asks the pipe's rules about one that an earlier pipe has made.
 * - `rules`: `rulesPipe` asks the pipe's rules and hands on the input, because a later pipe makes the instance.
 * - `none`: the pipe runs itself.
 */
export type Replacement = 'instance' | 'rules' | 'none';

// A later pipe without these options would leave the first one's result as it is.
const CONVERTING_OPTIONS = [
  'enableImplicitConversion',
  'exposeDefaultValues',
  'exposeUnsetFields',
  'enableCircularCheck',
];

export function validatorsOf(type: Class, metatype: unknown, pipes: readonly AppPipe[]): Validator[] {
  return pipes.filter(
    (pipe): pipe is Validator => !!pipe.forClasses && (pipe.forClasses.expectedType ?? metatype) === type,
  );
}

export function replacementOf(
  validator: Validator,
  validators: readonly Validator[],
  pipes: readonly AppPipe[],
): Replacement {
  const runsItself = (other: Validator) =>
    !canStandIn(other) || !validators.every((any) => readsAlike(validators[0], any));
  if (runsItself(validator)) return 'none';

  const later = validators.slice(validators.indexOf(validator) + 1);
  const start = pipes.indexOf(validator) + 1;
  const adjacent = later.filter((other, index) => pipes[start + index] === other);
  const inCharge = later.find(runsItself);
  if (inCharge && validator.forClasses.changesValue) {
    const makesTheSame =
      inCharge.forClasses.transforms && optionsText(inCharge) === optionsText(validator) && adjacent.includes(inCharge);
    return makesTheSame ? 'rules' : 'none';
  }
  const changesSoon = [validator, ...adjacent].some(({ forClasses }) => forClasses.changesValue);
  return inCharge || (!changesSoon && adjacent.length < later.length) ? 'rules' : 'instance';
}

export function pipesInPlaceOf(
  validator: Validator,
  validators: readonly Validator[],
  pipes: readonly AppPipe[],
  type: Class,
  settings: ValidationSettings,
): Pipe[] {
  const replacement = replacementOf(validator, validators, pipes);
  if (replacement === 'none') {
    const { transforms } = validator.forClasses;
    const options = cleaningOptions(validators, settings);
    return [
      cleaningPipe(type, options, { converts: true, hidesStrays: transforms }),
      tracedClassPipe(validator, type, options),
    ];
  }
  const before = validators.find((other) => other === pipes[pipes.indexOf(validator) - 1]);
  if (before && replacementOf(before, validators, pipes) === replacement && addsNothing(validator, before)) return [];

  const options = optionsOf(validator, validators, settings);
  // The pipe that makes the instance hints at the strays.
  const isQuiet = replacement === 'rules' && !options.strays && !validator.forClasses.whitelists;
  const own = (replacement === 'instance' ? instancePipe : rulesPipe)(
    type,
    isQuiet ? { ...options, strays: 'ignore' } : options,
  );
  return [{ ...own, terseStatus: validator.forClasses.isTerse ? options.status : undefined }];
}

export function optionsOf(
  validator: Validator,
  validators: readonly Validator[],
  settings: ValidationSettings,
): EngineOptions {
  const { rules, transformOptions, whitelists, status } = validator.forClasses;
  const plans = settings.plansFor({
    ...rules,
    groups: rules.groups ?? settings.plans.options.groups,
    transform: transformOptions,
    strays: whitelists ? 'whitelist' : settings.whitelist ? 'defer' : 'keep',
    keepsUnset: validators.findLast(({ forClasses }) => forClasses.changesValue)?.forClasses.transforms,
  });
  return { plans, status: keepsOwnAnswer(validator) ? status : settings.status, strays: straysOf(validators) };
}

/** The rules of all groups count as declared, because a subclass may choose its groups as it runs. */
export function cleaningOptions(validators: readonly Validator[], settings: ValidationSettings): EngineOptions {
  const keeps = !settings.whitelist && !validators.some(({ forClasses }) => forClasses.whitelists);
  const planned = validators.find(({ forClasses }) => forClasses.isPlannable);
  const plans = settings.plansFor({
    transform: planned?.forClasses.transformOptions,
    strays: keeps ? 'keep' : undefined,
  });
  return { plans, status: settings.status, strays: straysOf(validators) };
}

function straysOf(validators: readonly Validator[]): EngineOptions['strays'] {
  return validators.some(({ forClasses }) => forClasses.forbids) ? 'refuse' : undefined;
}

function canStandIn(validator: Validator): boolean {
  const { isStock, isPlannable, hasOwnFactory } = validator.forClasses;
  return isStock && isPlannable && !(hasOwnFactory && keepsOwnAnswer(validator));
}

/** Whether one instance, made by the first pipe's `transformOptions`, serves the other pipe too. */
function readsAlike(first: Validator, other: Validator): boolean {
  if (optionsText(first) === optionsText(other)) return true;
  const { changesValue, transformOptions = {} } = first.forClasses;
  const onlyConverts = Object.keys(transformOptions).every((name) => CONVERTING_OPTIONS.includes(name));
  return changesValue && onlyConverts && !other.forClasses.transformOptions;
}

function optionsText({ forClasses }: Validator): string | undefined {
  return forClasses.isPlannable ? JSON.stringify(forClasses.transformOptions ?? {}) : undefined;
}

function addsNothing({ forClasses: later }: Validator, { forClasses: earlier }: Validator): boolean {
  return JSON.stringify(later.rules) === JSON.stringify(earlier.rules) && (earlier.whitelists || !later.whitelists);
}
