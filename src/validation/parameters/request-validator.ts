import type { ArgumentMetadata } from '@nestjs/common';
import { draftFrom } from '../../errors/description.js';
import type { Draft } from '../../errors/entry.js';
import { addHints, modeOf, settleStrays, type HintSettings } from '../../hints/hint-delivery.js';
import { declaredMode } from '../../hints/unpermitted-params.decorator.js';
import { codePhrase } from '../../i18n/phrase.js';
import { metadataOf, type RouteParameter } from '../../nest/parameters.js';
import type { Exchange } from '../../platform/exchange.js';
import { routeOf } from '../../routing/current-route.js';
import { isThenable } from '../../support/objects.js';
import { Cursor, type Origin } from '../cursor.js';
import { wrapperOf } from '../decorators/wrap-parameters.decorator.js';
import { isFlatBody, needsReading, readNamed, readWhole } from '../input/reading.js';
import { fieldsOf } from '../input/uploads.js';
import { Findings } from '../findings.js';
import type { ValidationSettings } from '../validation-settings.js';
import type { Chain } from './chain.js';
import { isGate, Passage, type Gate, type PipeRun, type Step } from './passage.js';
import { isAbsentBody, isForm, isJsonSentAsForm, refuseUnparsedBody } from '../input/request-body.js';
import { isBodyObject, type Target } from './targets.js';

export interface CheckedParameter {
  parameter: RouteParameter;
  chain: Chain;
  /** The top-level keys that the handler's other parameters take from the same source. */
  siblingKeys: string[];
}

/** A parameter's steps, split at its first gate. */
interface Course {
  lead: PipeRun[];
  gate?: Gate;
  rest: Step[];
}

interface Prepared extends CheckedParameter {
  metadata: ArgumentMetadata;
  course: Course;
  textCourse?: Course;
  /** No code of the app's runs before its gate, so its depth needs no walk of its own. */
  isMeasuredByGate: boolean;
}

interface Underway {
  index: number;
  passage: Passage;
  course: Course;
  /** Where the first gate has to read the client's form of the input. */
  whole?: Target;
}

const SOURCES = { query: 'query', param: 'path', body: 'body', custom: undefined } as const;

// An empty filter of any other method must not widen what the request changes.
const READING_METHODS = ['GET', 'HEAD', 'QUERY'];

/**
 * Takes the parameters of one handler through their steps. They pass their first gates together, so that a client
 * learns of every mistake at once.
 */
export class RequestValidator {
  private readonly parameters: Prepared[];
  private readonly takesBody: boolean;
  /** A schema or a pipe may make sense of a body that is text or bytes. */
  private readonly takesRawBody: boolean;

  constructor(
    parameters: CheckedParameter[],
    private readonly settings: ValidationSettings,
    private readonly hints: HintSettings,
    private readonly isInCharge: boolean,
  ) {
    const isAlone =
      parameters.every(({ chain }) => isGate(chain.steps[0])) &&
      parameters.filter(({ chain }) => isObjectLike(chain.target)).length === 1;
    this.parameters = parameters.map((checked) => {
      const { steps, textSteps } = checked.chain;
      const course = courseOf(steps);
      const isMeasuredByGate = isAlone && !!course.gate?.measures && !textSteps;
      return {
        ...checked,
        metadata: metadataOf(checked.parameter),
        course,
        textCourse: textSteps && courseOf(textSteps),
        isMeasuredByGate,
      };
    });
    const bodies = this.parameters.filter(({ chain: { target } }) => target && isBodyObject(target));
    this.takesBody = isInCharge && bodies.length > 0;
    this.takesRawBody = bodies.every(
      ({ chain, course, textCourse }) => chain.target?.kind === 'schema' || course.lead.length > 0 || textCourse,
    );
  }

  /** Fills `args`. Returns a promise only where a pipe or a rule makes it wait. */
  resolve(args: unknown[], exchange: Exchange, next: unknown): void | Promise<void> {
    if (this.takesBody) refuseUnparsedBody(exchange, this.takesRawBody);
    const findings = this.newFindings(exchange);
    const all = this.parameters.map((prepared) => this.start(prepared, exchange, findings, next));
    if (this.takesBody && all.some(({ passage }) => passage.origin.isForm) && isJsonSentAsForm(exchange)) {
      // Its keys are the submitted values, which belong in no hint or log.
      findings.strays.hideBody(codePhrase('json_as_form'));
      addHints(exchange, [codePhrase('json_as_form')], this.hints.localization);
    }

    if (all.some(({ passage, course }) => course.lead.length + course.rest.length > 0 || isThenable(passage.value)))
      return this.resolveSlowly(all, args, findings, exchange);
    const deliver = () => all.forEach(({ index, passage }) => (args[index] = passage.value));
    const pending = this.judge(all, findings, exchange);
    return pending ? pending.then(deliver) : deliver();
  }

  private async resolveSlowly(all: Underway[], args: unknown[], findings: Findings, exchange: Exchange): Promise<void> {
    await Promise.all(
      all.map(async ({ passage, course }) => {
        // Fastify's reply is a thenable that waits for the response.
        if (passage.value !== exchange.response) passage.value = await passage.value;
        for (const step of course.lead) await this.run(step, passage, exchange);
      }),
    );
    await this.judge(all, findings, exchange);
    await Promise.all(
      all.map(async ({ index, passage, course }) => {
        for (const step of course.rest) {
          if (!isGate(step)) await this.run(step, passage, exchange);
          else await this.judge([{ index, passage, course: courseOf([step]) }], this.newFindings(exchange), exchange);
        }
        args[index] = passage.value;
      }),
    );
  }

  private async run(step: PipeRun, passage: Passage, exchange: Exchange): Promise<void> {
    const findings = this.newFindings(exchange);
    try {
      passage.value = await step.run(passage, findings);
    } finally {
      settleStrays(findings, exchange, this.hints);
    }
  }

  private judge(all: Underway[], findings: Findings, exchange: Exchange): void | Promise<void> {
    let terseStatus: number | undefined;
    for (const { passage, course, whole } of all) {
      if (whole && course.gate)
        passage.value = readWhole(
          passage.value,
          whole,
          exchange,
          passage.cursor(findings, course.gate.standard),
          wrapperFor(exchange),
        );
      course.gate?.judge(passage, findings);
      terseStatus ??= course.gate?.terseStatus;
    }
    const conclude = (drafts: Draft[]) => {
      if (terseStatus !== undefined) return this.concludeTersely(drafts, terseStatus, findings, exchange);
      settleStrays(findings, exchange, this.hints);
      if (findings.hints) addHints(exchange, [...findings.hints.values()], this.hints.localization);
      if (drafts.length > 0) throw findings.toError(drafts);
    };
    const drafts = findings.settle();
    return Array.isArray(drafts) ? conclude(drafts) : drafts.then(conclude);
  }

  /** With `disableErrorMessages` the app keeps its DTOs' names to itself, so there are no hints either. */
  private concludeTersely(drafts: Draft[], status: number, findings: Findings, exchange: Exchange): void {
    const mode = modeOf(exchange, this.hints);
    const hasRefusedStrays = findings.strays.all.some(({ isRefused }) => isRefused || mode === 'raise');
    if (hasRefusedStrays || drafts.length > 0) throw findings.toError([draftFrom({}, hasRefusedStrays ? 400 : status)]);
    if (mode === 'log') settleStrays(findings, exchange, this.hints);
  }

  private start(prepared: Prepared, exchange: Exchange, findings: Findings, next: unknown): Underway {
    const { parameter, chain, metadata, course, textCourse } = prepared;
    const { target } = chain;
    const origin = originOf(prepared, exchange);
    const reads = !!target && (this.isInCharge || 'use' in target);
    const wrapper = wrapperFor(exchange);
    let given = parameter.extractValue(exchange.request, exchange.response, next);
    if (reads && target.name) {
      given = readNamed(given, target, exchange, new Cursor(findings, { ...origin, name: undefined }), wrapper);
      if (isFlatBody(target, exchange, wrapper)) origin.wrapper = wrapper;
    } else if (target?.kind === 'dto' && !target.name && isAbsentBody(given, exchange)) given = undefined;
    else if (reads && origin.isForm) given = fieldsOf(given, this.settings.maxDepth);

    const passage = new Passage(given, origin, metadata, !!declaredMode(exchange));
    const whole = reads && !target.name && needsReading(origin, exchange, wrapper) ? target : undefined;
    passage.isUnmeasured = prepared.isMeasuredByGate && !origin.isText && !whole;
    if (isObjectLike(target) && !passage.isUnmeasured) passage.cursor(findings, this.settings).refuseDeepNesting(given);

    const isText =
      typeof given === 'string' || Buffer.isBuffer(given) || (given === undefined && target?.source === 'query');
    return { index: parameter.index, passage, course: (isText && textCourse) || course, whole };
  }

  private newFindings({ request }: Exchange): Findings {
    return new Findings(this.settings, request);
  }
}

function isObjectLike(target: Target | undefined): boolean {
  return !!target && target.kind !== 'scalar';
}

function wrapperFor(exchange: Exchange): string | undefined {
  const route = routeOf(exchange);
  return route && wrapperOf(route);
}

function courseOf(steps: Step[]): Course {
  const index = steps.findIndex(isGate);
  if (index < 0) return { lead: [], rest: steps };
  return { lead: steps.slice(0, index) as PipeRun[], gate: steps[index] as Gate, rest: steps.slice(index + 1) };
}

function originOf({ chain: { target }, metadata, siblingKeys }: Prepared, exchange: Exchange): Origin {
  const source = target?.source ?? SOURCES[metadata.type];
  const name =
    source && source !== 'header' && typeof metadata.data === 'string' && metadata.data ? metadata.data : undefined;
  if (source === undefined || source === 'body') {
    const isText = !!target && isForm(exchange);
    return { name, isText, isForm: isText, dropsEmpty: isText, siblingKeys };
  }
  const dropsEmpty = source === 'query' && READING_METHODS.includes(exchange.method);
  return { name, location: source, isText: true, dropsEmpty, siblingKeys };
}
