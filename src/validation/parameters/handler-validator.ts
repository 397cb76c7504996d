import { draftFrom } from '../../errors/description.js';
import type { Draft } from '../../errors/entry.js';
import { answerStrays, type Caller } from '../../hints/unpermitted-params.interceptor.js';
import { metadataOf, type RouteParameter } from '../../nest/parameters.js';
import { Findings } from '../engine/findings.js';
import { appPipe, type AppPipe } from '../pipes/app-pipes.js';
import { traced } from '../pipes/parse-pipes.js';
import type { ValidationSettings } from '../validation.options.js';
import { isOwn, type Argument, type OwnPipe, type ParameterInfo, type Pipe, type Pipes } from './argument.js';
import { pipesFor, type Reach } from './parameter-pipes.js';
import { keysTakenBy, type Target } from './targets.js';

/** A parameter that has at least one of the module's pipes, or a pipe whose failures the module words. */
export interface ValidatedParameter extends ParameterInfo {
  parameter: RouteParameter;
  target?: Target;
  pipes: Pipes;
  /** For a DTO that arrives as text, which the parameter's own pipe is there to read. */
  textPipes?: Pipes;
  /** The top-level keys that the handler's other parameters take from the same source. */
  siblingKeys: string[];
}

/**
 * Takes the arguments of one handler through their pipes, on any transport. They pass the first of the module's own
 * pipes together, so that a client learns of every mistake at once.
 */
export class HandlerValidator {
  readonly validated: ValidatedParameter[];
  /** The other parameters, each with all of its pipes, for Nest to resolve. */
  readonly others: RouteParameter[];

  /** @param shared The pipes of the app, the class and the method. */
  constructor(
    parameters: RouteParameter[],
    shared: AppPipe[],
    private readonly settings: ValidationSettings,
    reach: Reach,
  ) {
    const all = parameters
      .toSorted((a, b) => a.index - b.index)
      .map((parameter) => {
        const pipes = [...shared, ...parameter.pipes.map((pipe) => appPipe(pipe, 'parameter'))];
        return { parameter, appPipes: pipes, own: pipesFor(parameter, pipes, settings, reach) };
      });
    this.others = all.flatMap(({ parameter, appPipes, own }) =>
      own ? [] : { ...parameter, pipes: appPipes.map(({ pipe }) => traced(pipe, parameter, settings.maxErrors)) },
    );
    const isObjectLike = (target?: Target) => !!target && target.kind !== 'scalar';
    const isAlone =
      all.every(({ own }) => !own || isOwn(own.pipes[0])) &&
      all.filter(({ own }) => isObjectLike(own?.target)).length === 1;
    this.validated = all.flatMap(({ parameter, own }) => {
      if (!own) return [];
      const pipes = split(own.pipes);
      const siblings = all.filter((other) => other.parameter !== parameter && other.parameter.type === parameter.type);
      return {
        ...{ parameter, index: parameter.index, metadata: metadataOf(parameter), target: own.target, pipes },
        textPipes: own.textPipes && split(own.textPipes),
        siblingKeys: siblings.flatMap((other) => keysTakenBy(other.parameter, other.own?.target, settings.plans)),
        isObjectLike: isObjectLike(own.target),
        isMeasuredByPipe: isAlone && !!pipes.first?.measures && !own.textPipes,
      };
    });
  }

  /** Fills `args`, or throws. Returns a promise only where a pipe or a rule makes it wait. */
  validate(all: Argument[], args: unknown[], caller: Caller, findings: Findings): void | Promise<void> {
    let waits = false;
    for (const argument of all) {
      const { parameter, pipes } = argument;
      if (parameter.isObjectLike && !parameter.isMeasuredByPipe)
        argument.cursor(findings, this.settings).refuseDeepNesting(argument.given);
      waits ||= argument.isPending || pipes.before.length + pipes.after.length > 0;
    }
    if (waits) return this.validateInSteps(all, args, caller, findings);
    const pending = this.validateFirst(all, caller, findings);
    return pending ? pending.then(() => deliver(all, args)) : deliver(all, args);
  }

  private async validateInSteps(all: Argument[], args: unknown[], caller: Caller, findings: Findings): Promise<void> {
    const run = async (argument: Argument, pipes: Pipe[]) => {
      for (const pipe of pipes)
        await this.runAlone(pipe, argument, caller, new Findings(findings.limits, findings.request));
    };
    await Promise.all(
      all.map(async (argument) => {
        if (argument.isPending) argument.value = await argument.value;
        await run(argument, argument.pipes.before);
        if (argument.reread) argument.value = argument.reread(argument.value);
      }),
    );
    await this.validateFirst(all, caller, findings);
    await Promise.all(all.map((argument) => run(argument, argument.pipes.after)));
    deliver(all, args);
  }

  private validateFirst(all: Argument[], caller: Caller, findings: Findings): void | Promise<void> {
    let terseStatus: OwnPipe['terseStatus'];
    for (const argument of all) {
      const { pipes, unreadable } = argument;
      if (unreadable) {
        const cursor = argument.cursor(findings, pipes.first?.options ?? this.settings);
        for (const { path, problem } of unreadable) cursor.refuse(problem, undefined, path);
      }
      pipes.first?.validate(argument, findings);
      terseStatus ??= pipes.first?.terseStatus;
    }
    return conclude(findings, caller, terseStatus);
  }

  private async runAlone(pipe: Pipe, argument: Argument, caller: Caller, findings: Findings): Promise<void> {
    if (isOwn(pipe)) {
      pipe.validate(argument, findings);
      return conclude(findings, caller, pipe.terseStatus);
    }
    try {
      argument.value = await pipe.transform(argument, findings);
    } finally {
      answer([], findings, caller);
    }
  }
}

function conclude(findings: Findings, caller: Caller, terseStatus?: number): void | Promise<void> {
  const settled = findings.settle();
  const end = (drafts: Draft[]) =>
    terseStatus === undefined ? answer(drafts, findings, caller) : answerTersely(drafts, terseStatus, findings, caller);
  return Array.isArray(settled) ? end(settled) : settled.then(end);
}

function answer(drafts: Draft[], findings: Findings, caller: Caller): void {
  const refusals = answerStrays(findings.strays.all, caller);
  if (refusals.length > 0) throw findings.toError(refusals);
  if (findings.hints) caller.addHints([...findings.hints.values()]);
  if (drafts.length > 0) throw findings.toError(drafts);
}

/** With `disableErrorMessages` the app keeps its DTOs' names to itself, so there are no hints either. */
function answerTersely(drafts: Draft[], status: number, findings: Findings, caller: Caller): void {
  const strays = findings.strays.all;
  const hasRefusedStrays = strays.some(({ isRefused }) => isRefused || caller.mode === 'raise');
  if (hasRefusedStrays || drafts.length > 0) throw findings.toError([draftFrom({}, hasRefusedStrays ? 400 : status)]);
  if (caller.mode === 'log') answerStrays(strays, caller);
}

function deliver(all: Argument[], args: unknown[]): void {
  for (const { parameter, value } of all) args[parameter.index] = value;
}

function split(pipes: Pipe[]): Pipes {
  const index = pipes.findIndex(isOwn);
  if (index < 0) return { before: [], after: pipes };
  return {
    before: pipes.slice(0, index) as Pipes['before'],
    first: pipes[index] as OwnPipe,
    after: pipes.slice(index + 1),
  };
}
