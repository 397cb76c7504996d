import type { AbstractHttpAdapter } from '@nestjs/core';
import { isNotModified } from '../conditional/conditional-get.js';
import { statusFailure, type Failure } from '../errors/description.js';
import { contentTypeOf } from '../formats/media-types.js';
import { withHints } from '../hints/hint-delivery.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import { answerNatively } from '../platform/nest-adapter.js';
import { rescue, type RescuedBody, type RescueOutcome } from '../rescue/controller-rescue.js';
import { classesOf } from '../support/classes.js';
import { toJson } from '../support/text.js';
import type { Classifier } from './classifier.js';
import { isHealthResult, isHttpException } from './http-exceptions.js';
import { Incident } from './incident.js';
import type { NativeRoutes } from './native-routes.js';
import type { Reporter } from './reporters.js';
import type { Responder } from './responder.js';
import { clearSuccessHeaders, writeFailsafe, writeResponse } from './write-response.js';

/** The way of an error: `@Rescue`, classify, log, respond, report. It never rejects, and never leaves a request open. */
export class ErrorHandler {
  constructor(
    private readonly settings: Settings,
    private readonly adapter: AbstractHttpAdapter,
    private readonly classifier: Classifier,
    private readonly responder: Responder,
    private readonly reporters: readonly Reporter[],
    private readonly native: NativeRoutes,
  ) {}

  async handle(thrown: unknown, exchange: Exchange): Promise<void> {
    const { requestIdHeader, logClientErrors } = this.settings;
    const incident = new Incident(
      thrown,
      exchange,
      requestIdHeader && exchange.getHeader(requestIdHeader),
      logClientErrors,
    );
    let failure: Failure | undefined;
    try {
      const rescuing = exchange.hasResponded || isNotModified(thrown) ? undefined : rescue(thrown, exchange);
      failure = this.decide(rescuing && (await rescuing), incident, exchange);
    } catch (secondError) {
      incident.logSecondError(secondError);
      failure = statusFailure(500);
    }
    if (failure) await this.respond(failure, incident, exchange);
    incident.report(this.reporters);
  }

  /** Returns what to answer, unless the error has been dealt with in another way. */
  private decide(outcome: RescueOutcome | undefined, incident: Incident, exchange: Exchange): Failure | undefined {
    if (outcome?.kind === 'body') return void this.answerRescued(outcome, incident, exchange);
    if (outcome?.kind === 'responded') return void incident.log(exchange.status, () => rescuedSummary(incident.error));

    const error = outcome ? outcome.error : incident.error;
    incident.error = this.classifier.unwrap(error, exchange);
    if (exchange.hasResponded && !this.native.keepsEverything(exchange)) return statusFailure(500);
    if (isNotModified(error) && !exchange.hasResponded) return void answerNotModified(exchange);
    if (!outcome?.response && (this.native.keepsBodies(exchange) || isHealthResult(error)))
      return void this.leaveToNest(error, incident, exchange);
    return this.classifier.classify(incident.error, exchange, outcome?.response);
  }

  private async respond(failure: Failure, incident: Incident, exchange: Exchange): Promise<void> {
    incident.log(failure.status, () => [...new Set(failure.drafts.map((draft) => draft.code))].join(', '));
    if (exchange.hasResponded) return exchange.cut();
    try {
      const status = await this.responder.respond(failure, incident, exchange);
      if (status >= 500) incident.logServerError(status);
    } catch (secondError) {
      incident.logSecondError(secondError);
      writeFailsafe(exchange);
    }
  }

  private answerRescued({ error, body, status }: RescuedBody, incident: Incident, exchange: Exchange): void {
    clearSuccessHeaders(exchange);
    exchange.status = status ?? this.classifier.classify(error, exchange).status;
    incident.log(exchange.status, () => rescuedSummary(error));
    const json = toJson(withHints(exchange, body, this.settings.languages));
    // `writeResponse` would take the hints for delivered, and a string or an array has not carried them.
    exchange.hints = undefined;
    writeResponse(
      exchange,
      { headers: { 'Content-Type': contentTypeOf('json') }, body: json },
      exchange.status,
      'json',
    );
  }

  private leaveToNest(error: unknown, incident: Incident, exchange: Exchange): void {
    const isLate = exchange.hasResponded;
    if (!this.native.keepsEverything(exchange)) clearSuccessHeaders(exchange);
    answerNatively(this.adapter, exchange, error);
    const status = isLate ? 500 : exchange.status;
    // Terminus logs its own checks, and a failing probe is no bug to report every few seconds.
    if (isHealthResult(error)) return;
    if (status >= 500 && !isHttpException(error)) incident.markServerError(status);
    else incident.log(status, () => "answered in Nest's format");
  }
}

function rescuedSummary(error: unknown): string {
  return `rescued ${classesOf(error)[0]?.name ?? typeof error}`;
}

function answerNotModified(exchange: Exchange): void {
  exchange.removeHeader('Content-Type');
  exchange.send(304);
}
