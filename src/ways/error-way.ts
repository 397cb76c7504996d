import { addLinks } from '../errors/docs-links.js';
import { translate } from '../errors/entry.js';
import { statusFailure, type Failure } from '../errors/failure.js';
import { isHttpException } from '../errors/http-exception.js';
import { isNotModified } from '../errors/not-modified.js';
import { publicResponse } from '../exceptions-app/public-exceptions-app.js';
import { prepareResponse, writeFailsafe } from '../exceptions-app/write-response.js';
import type { ErrorContext, ErrorMeta, ErrorResponse } from '../formats/error-context.js';
import { contentTypeOf, type ErrorFormat } from '../formats/media-types.js';
import { errorFormat } from '../formats/negotiation.js';
import { dropCarriedHints, hintsIn, withHints } from '../hints/hint-delivery.js';
import { isHealthResult } from '../filters/native-answers.js';
import type { Exchange } from '../platform/exchange.js';
import { clearSuccessHeaders, setHeaders } from '../platform/headers.js';
import type { Fail } from '../platform/platform.js';
import { Incident } from '../reporting/incident.js';
import { rescue, type RescuedBody, type RescueOutcome } from '../rescue/controller-rescue.js';
import { routeOf } from '../routing/current-route.js';
import { classesOf } from '../support/classes.js';
import { isThenable } from '../support/objects.js';
import { toJson } from '../support/text.js';
import type { Features } from './features.js';

/**
 * The way of an error, in the order of its methods:
 *
 *     thrown → @Rescue → classify → log → translate → exceptions app → format → write → report
 *
 * A failsafe surrounds it: it never rejects, and never leaves a request open.
 */
export class ErrorWay {
  constructor(private readonly features: Features) {}

  readonly fail: Fail = (thrown, exchange) => {
    const { requestIds, versioning, reporting } = this.features;
    // An early error has missed these steps of the request's way.
    requestIds?.assign(exchange.request, exchange.raw);
    if (!routeOf(exchange)) versioning.announceBeforeRoute(exchange);
    void this.follow(new Incident(thrown, exchange, requestIds?.of(exchange), reporting), exchange);
  };

  private async follow(incident: Incident, exchange: Exchange): Promise<void> {
    const thrown = incident.error;
    let failure: Failure | undefined;
    try {
      const rescuing = exchange.hasResponded || isNotModified(thrown) ? undefined : rescue(thrown, exchange);
      failure = this.classify(rescuing && (await rescuing), incident, exchange);
    } catch (secondError) {
      incident.logSecondError(secondError);
      failure = statusFailure(500);
    }
    if (failure) await this.answer(failure, incident, exchange);
    incident.report();
  }

  /** Returns what to answer, unless the error leaves by one of the side exits at the end of this class. */
  private classify(outcome: RescueOutcome | undefined, incident: Incident, exchange: Exchange): Failure | undefined {
    const { classifier, nativeAnswers, wrongMethods } = this.features;
    if (outcome?.kind === 'body') return void this.answerRescued(outcome, incident, exchange);
    if (outcome?.kind === 'responded') return void incident.log(exchange.status, () => rescuedSummary(incident.error));

    const error = outcome ? outcome.error : (wrongMethods?.refusalFor(incident.error, exchange) ?? incident.error);
    incident.error = classifier.unwrap(error, exchange);
    if (exchange.hasResponded && !nativeAnswers.keepsEverything(exchange)) return statusFailure(500);
    if (isNotModified(error) && !exchange.hasResponded) return void this.answerNotModified(exchange);
    if (!outcome?.response && (nativeAnswers.keepsBodies(exchange) || isHealthResult(error)))
      return void this.leaveToNest(error, incident, exchange);
    return classifier.classify(incident.error, exchange, outcome?.response);
  }

  private async answer(failure: Failure, incident: Incident, exchange: Exchange): Promise<void> {
    const { debugging, errorRoutes, exceptionsApp, publicSettings } = this.features;
    incident.log(failure.status, () => [...new Set(failure.entries.map(({ code }) => code))].join(', '));
    if (exchange.hasResponded) return exchange.cut();
    try {
      clearSuccessHeaders(exchange);
      setHeaders(exchange, failure.headers);
      exchange.vary('Accept');
      const context = this.translate(failure, incident, exchange);
      const result =
        debugging.responseFor(context, exchange) ??
        (errorRoutes.isEmpty ? undefined : await errorRoutes.call(context, exchange)) ??
        exceptionsApp.call(context);
      const response = (isThenable(result) ? await result : result) ?? publicResponse(context, publicSettings);
      const status = exchange.hasResponded
        ? exchange.status
        : this.write(response, failure.status, context.format, exchange);
      if (status >= 500) incident.logServerError(status);
    } catch (secondError) {
      incident.logSecondError(secondError);
      writeFailsafe(exchange);
    }
  }

  private translate(
    { status, entries, truncated }: Failure,
    { error, requestId }: Incident,
    exchange: Exchange,
  ): ErrorContext {
    const { localization, debugging, defaultFormat, docsUrl } = this.features;
    const language = localization.negotiate(exchange);
    const hints = hintsIn(language, exchange);
    const debug = debugging.infoFor(error, exchange);
    const meta: ErrorMeta = hints ? { hints } : {};
    if (truncated) meta.truncated = true;
    if (status >= 500 && requestId) meta.requestId = requestId;
    if (debug) meta.debug = debug;
    return {
      exception: error,
      status,
      errors: addLinks(
        entries.map((entry) => translate(entry, language)),
        docsUrl,
      ),
      meta,
      format: errorFormat(exchange, defaultFormat),
      locale: language.locale,
      requestId,
      request: exchange.request,
    };
  }

  /** Returns the status that was sent. */
  private write(response: ErrorResponse, defaultStatus: number, format: ErrorFormat, exchange: Exchange): number {
    const { status, payload } = prepareResponse(exchange, response, defaultStatus, format);
    dropCarriedHints(exchange);
    exchange.send(status, payload);
    return status;
  }

  // The side exits.

  private answerRescued({ error, body, status }: RescuedBody, incident: Incident, exchange: Exchange): void {
    const { classifier, localization } = this.features;
    clearSuccessHeaders(exchange);
    exchange.status = status ?? classifier.classify(error, exchange).status;
    incident.log(exchange.status, () => rescuedSummary(error));
    const json = toJson(withHints(exchange, body, localization));
    const response = { headers: { 'Content-Type': contentTypeOf('json') }, body: json };
    exchange.send(exchange.status, prepareResponse(exchange, response, exchange.status, 'json').payload);
  }

  private answerNotModified(exchange: Exchange): void {
    exchange.removeHeader('Content-Type');
    exchange.send(304);
  }

  private leaveToNest(error: unknown, incident: Incident, exchange: Exchange): void {
    const status = this.features.nativeAnswers.answer(error, exchange);
    // Terminus logs its own checks, and a failing probe is no bug to report every few seconds.
    if (isHealthResult(error)) return;
    if (status >= 500 && !isHttpException(error)) incident.markServerError(status);
    else incident.log(status, () => "answered in Nest's format");
  }
}

function rescuedSummary(error: unknown): string {
  return `rescued ${classesOf(error)[0]?.name ?? typeof error}`;
}
