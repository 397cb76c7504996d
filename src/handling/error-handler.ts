import type { AbstractHttpAdapter } from '@nestjs/core';
import { isNotModified } from '../conditional/conditional-get.js';
import { withHints } from '../hints/hint-delivery.js';
import type { Settings } from '../options/settings.js';
import type { Exchange } from '../platform/exchange.js';
import { answerNatively } from '../platform/nest-adapter.js';
import { rescue, type RescuedBody } from '../rescue/controller-rescue.js';
import { classesOf } from '../support/objects.js';
import { toJson } from '../support/text.js';
import { contentTypeOf } from '../formats/media-types.js';
import type { Classifier } from './classifier.js';
import { isHealthResult, isHttpException } from './http-exceptions.js';
import { Incident } from './incident.js';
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
  ) {}

  async handle(thrown: unknown, exchange: Exchange): Promise<void> {
    const { requestIdHeader, logClientErrors } = this.settings;
    const incident = new Incident(
      thrown,
      exchange,
      requestIdHeader && exchange.getHeader(requestIdHeader),
      logClientErrors,
    );
    try {
      await this.answer(incident, exchange);
    } catch (secondError) {
      failSafely(incident, secondError, exchange);
    }
    quietly(() => incident.report(this.reporters));
  }

  private async answer(incident: Incident, exchange: Exchange): Promise<void> {
    const thrown = incident.error;
    if (exchange.hasResponded) {
      incident.logServerError(500);
      return exchange.cut();
    }
    if (isNotModified(thrown)) {
      exchange.removeHeader('Content-Type');
      return exchange.send(304);
    }

    const rescuing = rescue(thrown, exchange);
    const outcome = rescuing && (await rescuing);
    if (outcome?.kind === 'body') return this.answerRescued(outcome, incident, exchange);
    if (outcome?.kind === 'responded') return incident.log(exchange.status, () => rescuedSummary(thrown));

    const error = outcome ? outcome.error : thrown;
    incident.error = this.classifier.unwrap(error, exchange);
    if (exchange.hasResponded) return this.answer(incident, exchange);
    if (!outcome?.response && (exchange.route?.options.hasNativeErrors || isHealthResult(error)))
      return this.leaveToNest(error, incident, exchange);

    const failure = this.classifier.classify(incident.error, exchange, outcome?.response);
    incident.log(failure.status, () => [...new Set(failure.drafts.map((draft) => draft.code))].join(', '));
    const status = await this.responder.respond(failure, incident, exchange);
    if (status >= 500) incident.logServerError(status);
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
    clearSuccessHeaders(exchange);
    answerNatively(this.adapter, exchange, error);
    // Terminus logs its own checks, and a failing probe is no bug to report every few seconds.
    if (isHealthResult(error)) return;
    if (exchange.status >= 500 && !isHttpException(error)) incident.markServerError(exchange.status);
    else incident.log(exchange.status, () => "answered in Nest's format");
  }
}

function rescuedSummary(error: unknown): string {
  return `rescued ${classesOf(error)[0]?.name ?? typeof error}`;
}

function failSafely(incident: Incident, secondError: unknown, exchange: Exchange): void {
  quietly(() => incident.logServerError(500));
  quietly(() => incident.logSecondError(secondError));
  try {
    writeFailsafe(exchange);
  } catch {
    exchange.cut();
  }
}

/** For the steps that fail only where the logger itself does, or an error throws on being read. */
function quietly(step: () => void): void {
  try {
    step();
  } catch {
    // Nowhere is left to tell.
  }
}
