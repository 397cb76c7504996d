import type { PipeTransform } from '@nestjs/common';
import { MAX_HINTS } from '../hints/strays.js';
import { UNPERMITTED_PARAMS, type UnpermittedParamsMode } from '../hints/unpermitted-params.decorator.js';
import type { Phrase } from '../i18n/phrase.js';
import type { CallParameter, CallResolver, HandlerHooks, HandlerRef } from '../nest/call-handlers.js';
import { RoutePipe } from '../nest/parameters.js';
import { pipesOf } from '../nest/route-metadata.js';
import { isNil, isObject, isThenable, nonEmptyString } from '../support/objects.js';
import { Findings } from '../validation/engine/findings.js';
import { Argument } from '../validation/parameters/argument.js';
import { HandlerValidator, type ValidatedParameter } from '../validation/parameters/handler-validator.js';
import { appPipe } from '../validation/pipes/app-pipes.js';
import { dtoUseOf } from '../validation/pipes/dto.pipe.js';
import type { ValidationSettings } from '../validation/validation.options.js';
import type { TransportApp } from '../ways/transport.js';
import { handlerNameOf, readHandler } from './handlers.js';

/** What a transport says of its calls' input. Each function gets the arguments that Nest has called the handler with. */
export interface CallInput {
  /** For `requestOf()`. */
  requestOf(callArgs: unknown[]): unknown;
  /** An object that belongs to this call alone. Its hints are kept there, for the case that it fails. */
  hintsKeyOf?(callArgs: unknown[]): unknown;
  /** A schema has already said which keys there are and which arguments may be left out, as in GraphQL. */
  hasSchema?: boolean;
  /** Told of each handler's validated parameters. */
  onParameters?(handler: HandlerRef, parameters: ValidatedParameter[]): void;
}

const hintsByCall = new WeakMap<object, Phrase[]>();

export function hintsOf(key: unknown): Phrase[] | undefined {
  return isObject(key) ? hintsByCall.get(key) : undefined;
}

/** Validates the parameters of a transport's handlers as a JSON body is validated. */
export function validatingCalls(
  { settings: { validation, hints } }: TransportApp,
  input: CallInput,
): HandlerHooks['bind'] {
  const settings = input.hasSchema ? keepingKeys(validation) : validation;
  return (handler, parameters, sharedPipes, resolverFor) => {
    const pipes = sharedPipes.filter((pipe) => !(pipe instanceof RoutePipe));
    // A gateway or a hybrid app's microservice may not get the app's global pipes, so they are not counted there.
    const globals = pipes.length - pipesOf(handler.type).length - pipesOf(handler.method).length;
    const shared = pipes.map((pipe, index) => appPipe(pipe, index < globals ? 'global' : 'route'));
    const validator = new HandlerValidator(parameters, shared, settings, settings.isOn ? 'all' : 'none');
    const { validated } = validator;
    const others = validator.others as CallParameter[];
    if (validated.length === 0) return resolverFor(others);
    input.onParameters?.(handler, validated);

    const name = handlerNameOf(handler);
    const declaredMode = readHandler<UnpermittedParamsMode>(UNPERMITTED_PARAMS, handler);
    const mode = input.hasSchema ? 'ignore' : (declaredMode ?? hints.unpermittedParams);
    const resolveOthers = others.length > 0 ? resolverFor(others) : undefined;

    return (args, ...callArgs) => {
      const all: Argument[] = [];
      const later = resolveOthers ? [resolveOthers] : [];
      for (const parameter of validated) {
        const argument = argumentFor(parameter, callArgs);
        argument.hasOwnMode = !!declaredMode && !input.hasSchema;
        if (!input.hasSchema || !isLeftOut(argument, parameter)) all.push(argument);
        else later.push(resolverFor([withAppPipes(parameter, pipes)]));
      }
      const request = input.requestOf(callArgs);
      const findings = new Findings(settings, isObject(request) ? request : undefined);
      const addHints = (phrases: Phrase[]) => keepHints(input.hintsKeyOf?.(callArgs), phrases);
      const pending = validator.validate(all, args, { name, mode, addHints }, findings);
      return later.length > 0 ? resolveAfter(pending, later, args, callArgs) : pending;
    };
  };
}

/** A field that the schema declares is no stray, also where it has no rule. Only the app's own `whitelist` drops it. */
function keepingKeys(settings: ValidationSettings): ValidationSettings {
  return { ...settings, whitelist: false, plans: settings.plansFor({ ...settings.plans.options, strays: 'keep' }) };
}

function argumentFor(validated: ValidatedParameter, callArgs: unknown[]): Argument {
  const { parameter, pipes, textPipes, siblingKeys, metadata } = validated;
  const given = (parameter as CallParameter).extractValue(...callArgs);
  const name = metadata.type === 'body' ? nonEmptyString(parameter.data) : undefined;
  const isText = typeof given === 'string' || Buffer.isBuffer(given);
  const argument = new Argument(validated, (isText && textPipes) || pipes, given, { name, siblingKeys });
  argument.isPending = isThenable(given);
  return argument;
}

/** A nullable argument without a value is left to the app's own pipes. A Standard Schema says itself if it may be absent. */
function isLeftOut({ given }: Argument, { target }: ValidatedParameter): boolean {
  return isNil(given) && !!target && target.kind !== 'schema';
}

function withAppPipes({ parameter }: ValidatedParameter, shared: PipeTransform[]): CallParameter {
  return { ...(parameter as CallParameter), pipes: [...shared, ...parameter.pipes.filter((pipe) => !dtoUseOf(pipe))] };
}

async function resolveAfter(pending: unknown, resolvers: CallResolver[], args: unknown[], callArgs: unknown[]) {
  await pending;
  for (const resolve of resolvers) await resolve(args, ...callArgs);
}

function keepHints(key: unknown, phrases: Phrase[]): void {
  if (isObject(key)) hintsByCall.set(key, [...(hintsByCall.get(key) ?? []), ...phrases].slice(0, MAX_HINTS));
}
