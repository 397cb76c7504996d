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
import { appPipe, type AppPipe } from '../validation/pipes/app-pipes.js';
import { dtoUseOf } from '../validation/pipes/dto.pipe.js';
import type { ValidationSettings } from '../validation/validation.options.js';
import type { TransportApp } from '../ways/transport.js';
import { handlerNameOf, readHandler } from './handlers.js';
import { PipeChanges } from './pipe-changes.js';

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

/** Validates the parameters of one transport's handlers as a JSON body is validated. */
export class CallValidation {
  readonly pipeChanges: PipeChanges;
  private readonly settings: ValidationSettings;

  constructor(
    private readonly app: TransportApp,
    private readonly input: CallInput,
  ) {
    this.settings = input.hasSchema ? keepingKeys(app.settings.validation) : app.settings.validation;
    this.pipeChanges = new PipeChanges(this.settings);
  }

  readonly bind: HandlerHooks['bind'] = (handler, parameters, sharedPipes, resolverFor) => {
    const { settings, input } = this;
    const shared = withScopes(sharedPipes, handler);
    this.pipeChanges.note(handler, parameters, shared);
    const validator = new HandlerValidator(parameters, shared, settings, settings.isOn ? 'all' : 'none');
    const { validated } = validator;
    const others = validator.others;
    if (validated.length === 0) return resolverFor(others);
    input.onParameters?.(handler, validated);

    const name = handlerNameOf(handler);
    const ownMode = input.hasSchema ? undefined : readHandler<UnpermittedParamsMode>(UNPERMITTED_PARAMS, handler);
    const mode = input.hasSchema ? 'ignore' : (ownMode ?? this.app.settings.hints.unpermittedParams);
    const resolveOthers = others.length > 0 ? resolverFor(others) : undefined;

    return (args, ...callArgs) => {
      const all: Argument[] = [];
      const later = resolveOthers ? [resolveOthers] : [];
      for (const parameter of validated) {
        const argument = argumentFor(parameter, callArgs);
        argument.hasOwnMode = !!ownMode;
        if (!input.hasSchema || !isLeftOut(argument, parameter)) all.push(argument);
        else later.push(resolverFor([withAppPipes(parameter, shared)]));
      }
      const request = input.requestOf(callArgs);
      const findings = new Findings(settings, isObject(request) ? request : undefined);
      const addHints = (phrases: Phrase[]) => keepHints(input.hintsKeyOf?.(callArgs), phrases);
      const pending = validator.validate(all, args, { name, mode, addHints }, findings);
      return later.length > 0 ? resolveAfter(pending, later, args, callArgs) : pending;
    };
  };
}

/** They are counted from the end, because a gateway or a hybrid app's microservice may get no global pipes. */
function withScopes(sharedPipes: PipeTransform[], { type, method }: HandlerRef): AppPipe[] {
  const pipes = sharedPipes.filter((pipe) => !(pipe instanceof RoutePipe));
  const firstOfMethod = pipes.length - pipesOf(method).length;
  const firstOfClass = firstOfMethod - pipesOf(type).length;
  return pipes.map((pipe, index) =>
    appPipe(pipe, index < firstOfClass ? 'global' : index < firstOfMethod ? 'controller' : 'route'),
  );
}

/** A field that the schema declares is no stray, also where it has no rule. Only the app's own `whitelist` drops it. */
function keepingKeys(settings: ValidationSettings): ValidationSettings {
  return { ...settings, whitelist: false, plans: settings.plansFor({ ...settings.plans.options, strays: 'keep' }) };
}

function argumentFor(validated: ValidatedParameter, callArgs: unknown[]): Argument {
  const { pipes, textPipes, siblingKeys, metadata } = validated;
  const parameter: CallParameter = validated.parameter;
  const given = parameter.extractValue(...callArgs);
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

function withAppPipes({ parameter }: ValidatedParameter, shared: AppPipe[]): CallParameter {
  const own = parameter.pipes.filter((pipe) => !dtoUseOf(pipe));
  return { ...parameter, pipes: [...shared.map(({ pipe }) => pipe), ...own] };
}

async function resolveAfter(pending: unknown, resolvers: CallResolver[], args: unknown[], callArgs: unknown[]) {
  await pending;
  for (const resolve of resolvers) await resolve(args, ...callArgs);
}

function keepHints(key: unknown, phrases: Phrase[]): void {
  if (isObject(key)) hintsByCall.set(key, [...(hintsByCall.get(key) ?? []), ...phrases].slice(0, MAX_HINTS));
}
